select from_grade, to_state, {{ "fsum(exposure)" if cell.is_by_exposure else "sum(obligors)::bigint" }} as weight
from {{ "segment_" if cell.segment }}transition_counts
where
    portfolio = {{ literal(cell.portfolio) }}
    and rater = {{ literal(cell.rater) }}
    and convention = {{ literal(cell.convention) }}
    and horizon_months = {{ cell.horizon_months }}
    {% if cell.segment %}
    and segment_type = {{ literal(cell.segment.type) }} and segment = {{ literal(cell.segment.value) }}
    {% endif %}
    and cohort_date in ({% for day in cell.cohorts %}date '{{ day }}'{{ ", " if not loop.last }}{% endfor %})
group by all
