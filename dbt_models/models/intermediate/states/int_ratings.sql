{% set implied = {'grade_rank': 'coalesce(implied.grade_rank, ratings.grade_rank)'} if has('spreads') else {} %}

with ratings as (
    select
        {% if has('facilities') %}
            {{ rolled_up_columns('ratings', 'standing', implied) }}
        {% else %}
            {{ rating_columns('ratings', implied) }},
            false as is_rolled_up
        {% endif %}
    from {{ ref('int_new_rows') }} as ratings
    {% if has('facilities') %}
        left join {{ ref('int_rolled_up') }} as standing on ratings.row_id = standing.row_id
    {% endif %}
    {% if has('spreads') %}
        left join {{ ref('int_implied_grades') }} as implied on ratings.row_id = implied.row_id
        where implied.row_id is null or implied.grade_rank is not null
    {% endif %}
),

judged as (
    select
        ratings.*,
        {{ 'later.defaults_by' if has('outcomes') else 'cast(null as date)' }} as defaults_by,
        {% if has('episodes') %}
            case when ratings.grade_rank < in_default.default_rank then in_default.default_rank end as overruling_rank
        {% else %}
            cast(null as integer) as overruling_rank
        {% endif %}
    from ratings
    {% if has('episodes') %}
        left join {{ ref('int_overruled_rows') }} as in_default on ratings.row_id = in_default.row_id
    {% endif %}
    {% if has('outcomes') %}
        left join {{ ref('int_later_defaults') }} as later on ratings.row_id = later.row_id
    {% endif %}
)

select
    {{ rating_columns('judged', {
        'label': "case when overruling_rank is null then label else concat(label, ' [in default]') end",
        'grade_rank': 'coalesce(overruling_rank, grade_rank)',
        'is_default': 'is_default or overruling_rank is not null',
    }) }},
    judged.is_rolled_up,
    judged.defaults_by,
    cast(null as string) as mark
from judged
{% if has('episodes') %}
    union all
    select
        {{ rating_columns('marks') }},
        false as is_rolled_up,
        null as defaults_by,
        marks.mark
    from {{ ref('int_default_marks') }} as marks
    inner join {{ ref('int_watermarks') }} as watermarks on marks.portfolio = watermarks.portfolio
    where marks.effective_date >= watermarks.first_day
{% endif %}
