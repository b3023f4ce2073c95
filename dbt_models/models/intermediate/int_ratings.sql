with ratings as (
    select * from {{ ref('stg_rating_rows') }}
),

implied as (
    select * from {{ ref('int_implied_grades') }}
)

select
    {% for column in [
        'row_id', 'file_id', 'source_row', 'portfolio', 'rater', 'entity_id', 'rating_date', 'effective_date', 'label',
        'is_default', 'exit_reason', 'pd', 'exposure', 'score', 'rank_before_override', 'segment_set', 'lapses_after',
        'stands_until',
    ] %}
        ratings.{{ column }},
    {% endfor %}
    coalesce(implied.grade_rank, ratings.grade_rank) as grade_rank
from ratings
left join implied on ratings.row_id = implied.row_id
where implied.row_id is null or implied.grade_rank is not null
