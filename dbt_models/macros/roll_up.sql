{#
    The row that stands for an obligor on each date, in the portfolios that roll facilities up. It has the sum of the
    rows' exposures, and their LGDs weighted by those. The order that picks it looks at every figure before it looks at
    the file. The least comes first, so a figure of which the largest is wanted is negated.
#}
{% macro standing_rows(ratings) -%}
    select
        row_id,
        cast(total_exposure as double) as exposure,
        total_exposure <= 0 as keeps_its_lgd,
        cast(total_loss as double) / cast(nullif(total_exposure, 0) as double) as lgd
    from (
        select
            min_by(ratings.row_id, (
                ratings.grade_rank is null,
                not (ratings.is_default or coalesce(ratings.in_default, false)),
                {% for figure in [
                    "case when ratings.roll_up = 'largest_exposure' then ratings.exposure end",
                    'ratings.grade_rank',
                    'ratings.pd',
                    'ratings.score * settings.score_sign',
                    'ratings.exposure',
                ] %}
                    coalesce(-({{ figure }}), 1e308),
                {% endfor %}
                {{ days_between("coalesce(ratings.lapses_after, date '9999-12-31')", "date '2000-01-01'") }},
                coalesce(numbers.label_order, 0),
                coalesce(-ratings.rank_before_override, 0),
                ratings.exit_reason is null,
                coalesce(ratings.exit_reason, ''),
                {% if has('exclusions') %}
                    not coalesce(ratings.is_excluded, false),
                    coalesce(ratings.rated_on, ratings.rating_date),
                {% endif %}
                -ratings.row_id
            )) as row_id,
            sum(case when ratings.grade_rank is not null then {{ amount('ratings.exposure') }} end) as total_exposure,
            sum(case when ratings.grade_rank is not null then {{ small_amount('ratings.exposure * ratings.lgd') }} end)
                as total_loss
        from {{ ratings }} as ratings
        inner join {{ source('raw', 'portfolio_settings') }} as settings on ratings.portfolio = settings.portfolio
        left join {{ ref('int_segment_numbers') }} as numbers on ratings.segment_set = numbers.segment_set
        where settings.roll_up <> 'last'
        group by ratings.portfolio, ratings.rater, ratings.entity_id, ratings.rating_date
    ) as dates
{%- endmacro %}

{# The columns of a rating row with is_rolled_up, given its row of standing_rows if it has one. #}
{% macro rolled_up_columns(ratings, standing, changed={}) -%}
    {% set stands = standing ~ '.row_id is not null' %}
    {{ rating_columns(ratings, dict(
        changed,
        exposure='case when %s then %s.exposure else %s.exposure end' % (stands, standing, ratings),
        lgd='case when %s and %s.keeps_its_lgd is not true then %s.lgd else %s.lgd end'
            % (stands, standing, standing, ratings),
    )) }},
    {{ ratings }}.roll_up <> 'last' and {{ standing }}.row_id is null as is_rolled_up
{%- endmacro %}
