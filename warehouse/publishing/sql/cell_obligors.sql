{# The row that decides where an obligor ends is its first default, where defaults count, or else its last state. #}
{% set is_default = "false" if cell.convention == "snapshot"
    else "later.is_default and later.effective_date > starts.cohort_date" %}
with events as (
    select * from {{ events }}
    where portfolio = {{ literal(cell.portfolio) }} and rater = {{ literal(cell.rater) }}
),

starts as (
    select events.*, followed.cohort_date, followed.end_date
    from events
    join (
        values
        {% for start, end in cell.cohorts.items() %}
        (date '{{ start }}', date '{{ end }}'){{ "," if not loop.last }}
        {% endfor %}
    ) as followed(cohort_date, end_date)
        on followed.cohort_date between events.effective_date and events.valid_to
    where events.grade = {{ literal(cell.from_grade) }}
),

outcomes as (
    select
        starts.entity_id, starts.cohort_date,
        starts.rating_date as start_date, starts.label as start_label,
        starts.source_file as start_file, starts.source_row as start_row,
        later.rating_date as end_date, later.label as end_label,
        later.source_file as end_file, later.source_row as end_row,
        case
            when {{ is_default }} then 'DEFAULT'
            when later.valid_to >= starts.end_date then coalesce(later.grade, 'EXIT')
            else 'EXIT'
        end as to_state,
        row_number() over (
            partition by starts.entity_id, starts.cohort_date
            order by
                case when {{ is_default }} then later.rating_date end nulls last,
                later.rating_date desc, later.source_file, later.source_row
        ) as precedence
    from starts
    join events as later
        on starts.entity_id = later.entity_id and later.effective_date between starts.effective_date and starts.end_date
    where later.rule = 'used' or {{ is_default }}
)

select entity_id, cohort_date, start_date, start_label, start_file, start_row, end_date, end_label, end_file, end_row
from outcomes
where precedence = 1 and to_state = {{ literal(cell.to_state) }}
order by cohort_date, entity_id
