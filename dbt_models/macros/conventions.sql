{#
    Counts a relation of cohort outcomes under the three conventions, by the columns in `by`.
    The overall and the segment tables both use it, so that they cannot drift apart.
#}
{% macro count_transitions(outcomes, grades, by) -%}
    select
        {% for column in by -%} outcomes.{{ column }}, {% endfor %}
        conventions.convention,
        outcomes.cohort_date,
        outcomes.horizon_months,
        start_grades.grade as from_grade,
        {{ to_state() }} as to_state,
        {{ cohort_sums() }}
    from {{ outcomes }} as outcomes
    cross join (
        select 'snapshot' as convention
        union all
        select 'regulatory' as convention
        union all
        select 'withdrawal_adjusted' as convention
    ) as conventions
    inner join {{ grades }} as start_grades
        on outcomes.portfolio = start_grades.portfolio and outcomes.from_rank = start_grades.grade_rank
    left join {{ grades }} as end_grades
        on outcomes.portfolio = end_grades.portfolio and outcomes.to_rank = end_grades.grade_rank
    where
        outcomes.has_moves
        and case
            when conventions.convention = 'snapshot' then outcomes.to_rank is not null
            when start_grades.is_default or not outcomes.has_defaults then false
            when conventions.convention = 'regulatory' then true
            else outcomes.has_defaulted or outcomes.to_rank is not null
        end
    group by
        {% for column in by -%} outcomes.{{ column }}, {% endfor %}
        conventions.convention,
        outcomes.cohort_date,
        outcomes.horizon_months,
        start_grades.grade,
        {{ to_state() }}
{%- endmacro %}

{# Counts the regulatory cohorts alone. They need no grade at the end, so more shapes of history have them. #}
{% macro count_defaults(outcomes, grades, by) -%}
    {% set defaults = 'case when outcomes.has_defaulted then outcomes.obligors else 0 end' %}
    select
        {% for column in by -%} outcomes.{{ column }}, {% endfor %}
        outcomes.cohort_date,
        outcomes.horizon_months,
        grades.grade,
        {{ cohort_sums() }},
        {{ whole_count(defaults) }} as defaults,
        cast(sum(
            case
                when not outcomes.is_end_seen then null
                when outcomes.to_rank is null and not outcomes.has_defaulted then outcomes.obligors
                else 0
            end
        ) as bigint) as exits,
        {{ total('case when outcomes.has_defaulted then outcomes.exposure else 0 * outcomes.exposure end') }}
            as defaulted_exposure,
        {{ weighted_sizes('outcomes.obligors', defaults) }}
    from {{ outcomes }} as outcomes
    inner join {{ grades }} as grades
        on outcomes.portfolio = grades.portfolio and outcomes.from_rank = grades.grade_rank
    where outcomes.has_defaults and not grades.is_default
    group by
        {% for column in by -%} outcomes.{{ column }}, {% endfor %}
        outcomes.cohort_date,
        outcomes.horizon_months,
        grades.grade
{%- endmacro %}

{% macro cohort_sums() -%}
    {{ whole_count('outcomes.obligors') }} as obligors,
    {{ total('outcomes.exposure') }} as exposure,
    {{ whole_count('outcomes.obligors - outcomes.with_exposure') }} as without_exposure
{%- endmacro %}

{% macro to_state() -%}
    case
        when conventions.convention <> 'snapshot' and outcomes.has_defaulted then 'DEFAULT'
        else coalesce(end_grades.grade, 'EXIT')
    end
{%- endmacro %}
