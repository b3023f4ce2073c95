{% set counts_defaults = cell.convention != "snapshot" %}
{% set wants_defaults = counts_defaults and cell.to_states == ["DEFAULT"] %}
select
    entity_id,
    cohort_date,
    label as start_label,
    to_label as end_label,
    {{ "defaults" if wants_defaults else "obligors" }} as obligors,
    source_file,
    source_row{{ ", exposure" if is_weighted }}
from {{ rows["counted_rows"] }}
where
    rule = 'used'
    and portfolio = {{ literal(cell.portfolio) }}
    and rater = {{ literal(cell.rater) }}
    and cohort_date in ({% for day in cell.cohorts %}date '{{ day }}'{{ ", " if not loop.last }}{% endfor %})
    and grade in {{ listed(cell.from_grades) }}
    {% if cell.segment %}
    and segment_set in ({{ cell.segment.sets | join(", ") }})
    {% endif %}
    {% if wants_defaults %}
    and defaults > 0
    {% else %}
    and coalesce(to_grade, 'EXIT') in {{ listed(cell.to_states) }}
    and obligors > 0
    {% endif %}
order by {{ "exposure desc nulls last, " if cell.is_by_exposure }}cohort_date, source_file, source_row
