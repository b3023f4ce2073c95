{# Obligors, defaults and PDs of the one-year cohorts, by grade and by the columns of `segments` that `by` names. #}
{% macro count_segment_pds(outcomes, pds, grades, segments, by) -%}
    with parts as (
        select
            outcomes.portfolio,
            outcomes.rater,
            outcomes.cohort_date,
            outcomes.from_rank as grade_rank,
            outcomes.segment_number,
            outcomes.obligors,
            case when outcomes.has_defaulted then outcomes.obligors else 0 end as defaults,
            0 as with_pd,
            0 as defaults_with_pd,
            0 as pd_sum
        from {{ outcomes }} as outcomes
        where outcomes.horizon_months = 12 and outcomes.has_defaults and not outcomes.is_left_out
        union all
        select
            portfolio,
            rater,
            cohort_date,
            grade_rank,
            segment_number,
            0 as obligors,
            0 as defaults,
            with_pd,
            defaults_with_pd,
            coalesce(pd_sum, 0) as pd_sum
        from {{ pds }}
    )

    select
        parts.portfolio,
        parts.rater,
        {% for column in by -%} segments.{{ column }}, {% endfor %}
        parts.cohort_date,
        grades.grade,
        cast(sum(parts.obligors) as bigint) as obligors,
        cast(sum(parts.defaults) as bigint) as defaults,
        cast(sum(parts.with_pd) as bigint) as with_pd,
        cast(sum(parts.defaults_with_pd) as bigint) as defaults_with_pd,
        cast(sum(parts.pd_sum) as double) / 1e15 as pd_sum
    from parts
    inner join {{ segments }} as segments
        on parts.portfolio = segments.portfolio and parts.segment_number = segments.segment_set
    inner join {{ grades }} as grades on parts.portfolio = grades.portfolio and parts.grade_rank = grades.grade_rank
    where not grades.is_default
    group by all
{%- endmacro %}
