{% set from_grades = cell.from_grades | map("literal") | join(", ") %}
select
    {% if cell.has_moves %}
    {% set is_in_cell = "to_state in (" ~ cell.to_states | map("literal") | join(", ") ~ ")" %}
    coalesce(sum(obligors) filter ({{ is_in_cell }}), 0),
    fsum(if({{ is_in_cell }}, exposure, 0 * exposure))
from {{ "segment_" if cell.segment }}transition_counts
where
    convention = {{ literal(cell.convention) }}
    and from_grade in ({{ from_grades }})
    {% else %}
    coalesce(sum(defaults), 0),
    fsum(defaulted_exposure)
from {{ "segment_" if cell.segment }}default_counts
where
    grade in ({{ from_grades }})
    {% endif %}
    and portfolio = {{ literal(cell.portfolio) }}
    and rater = {{ literal(cell.rater) }}
    {% if cell.segment %}
    and segment_type = {{ literal(cell.segment.type) }} and segment = {{ literal(cell.segment.value) }}
    {% endif %}
    and horizon_months = {{ cell.horizon_months }}
    and cohort_date in ({% for day in cell.cohorts %}date '{{ day }}'{{ ", " if not loop.last }}{% endfor %})
