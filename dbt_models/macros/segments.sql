{# Obligors, defaults and PDs of the one-year cohorts, by grade and by the columns of `segments` that `by` names. #}
{% macro count_segment_pds(outcomes, pds, grades, segments, by, with_weights=false) -%}
    with parts as (
        select
            outcomes.portfolio,
            outcomes.rater,
            outcomes.cohort_date,
            outcomes.from_rank as grade_rank,
            outcomes.segment_number,
            outcomes.weight,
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
            weight,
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
        {% for count in ['obligors', 'defaults', 'with_pd', 'defaults_with_pd'] %}
            {{ whole_count('parts.' ~ count) }} as {{ count }},
        {% endfor %}
        {% if with_weights %}
            {{ weighted_sizes('parts.obligors', 'parts.defaults') }},
            {{ weighted_sizes_with_pd('parts') }},
        {% endif %}
        {{ total('parts.pd_sum', per='1e15') }} as pd_sum
    from parts
    inner join {{ segments }} as segments
        on parts.portfolio = segments.portfolio and parts.segment_number = segments.segment_set
    inner join {{ grades }} as grades on parts.portfolio = grades.portfolio and parts.grade_rank = grades.grade_rank
    where not grades.is_default
    group by all
{%- endmacro %}
