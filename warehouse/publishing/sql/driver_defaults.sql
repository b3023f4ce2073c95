select entity_id, cohort_date, number_value, text_value, grade, pd, source_file, source_row
from {{ rows["risk_driver_defaults"] }}
where
    portfolio = {{ literal(spot.portfolio) }}
    and rater = {{ literal(spot.rater) }}
    and risk_driver = {{ literal(spot.segment_type) }}
    and bin in ({{ bins | join(", ") }})
    and cohort_date in ({% for day in spot.cohorts %}date '{{ day }}'{{ ", " if not loop.last }}{% endfor %})
    {{ "and pd is not null" if spot.has_pds }}
order by cohort_date, entity_id
