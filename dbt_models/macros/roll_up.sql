{#
    Those rows of a relation whose portfolios roll facilities up, each with is_rolled_up. Of one obligor's rows on one
    date, one stands for the obligor and has the sum of their exposures, with their LGDs weighted by those. The order
    that picks it looks at every figure before it looks at the file.
#}
{% macro roll_up(ratings) -%}
    select
        {{ rating_columns('ranked', {
            'exposure': 'case when is_rolled_up then exposure else cast(total_exposure as double) end',
            'lgd': 'case when is_rolled_up or total_exposure <= 0 then lgd'
                ~ ' else cast(total_loss as double) / cast(total_exposure as double) end',
        }) }},
        ranked.is_rolled_up
    from (
        select
            *,
            first_value(row_id) over same_date <> row_id as is_rolled_up,
            sum(case when grade_rank is not null then {{ amount('exposure') }} end) over same_date as total_exposure,
            sum(case when grade_rank is not null then {{ small_amount('exposure * lgd') }} end) over same_date
                as total_loss
        from (
            select
                ratings.*,
                ratings.score * settings.score_sign as risk_score,
                numbers.label_order
            from {{ ratings }} as ratings
            inner join {{ source('raw', 'portfolio_settings') }} as settings on ratings.portfolio = settings.portfolio
            left join {{ ref('int_segment_numbers') }} as numbers on ratings.segment_set = numbers.segment_set
            where settings.roll_up <> 'last'
        ) as facilities
        window same_date as (
            partition by portfolio, rater, entity_id, rating_date
            order by
                grade_rank is null,
                is_default or coalesce(in_default, false) desc,
                case when roll_up = 'largest_exposure' then exposure end desc nulls last,
                grade_rank desc nulls last,
                pd desc nulls last,
                risk_score desc nulls last,
                exposure desc nulls last,
                lapses_after desc nulls first,
                label_order asc,
                rank_before_override desc nulls last,
                exit_reason asc nulls last,
                row_id desc
            rows between unbounded preceding and unbounded following
        )
    ) as ranked
{%- endmacro %}
