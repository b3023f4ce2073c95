select coalesce(sum(obligors), 0)
from transition_counts
where
    portfolio = {{ literal(cell.portfolio) }}
    and rater = {{ literal(cell.rater) }}
    and horizon_months = {{ cell.horizon_months }}
    and cohort_date in ({% for day in cell.cohorts %}date '{{ day }}'{{ ", " if not loop.last }}{% endfor %})
    and convention = {{ literal(cell.convention) }}
    and from_grade = {{ literal(cell.from_grade) }}
    and to_state = {{ literal(cell.to_state) }}
