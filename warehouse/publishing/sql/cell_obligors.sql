{# The row that decides where an obligor ends is its first default, where defaults count, or else its last state. #}
{% set is_default = "false" if cell.convention == "snapshot"
    else "((later.is_default and later.effective_date > starts.cohort_date)"
    ~ (" or (later.valid_to is not null and later.defaults_by <= starts.end_date)" if cell.has_later_flags else "") ~ ")" %}
with events as (
    select * from {{ rows["rating_events"] }}
    where portfolio = {{ literal(cell.portfolio) }} and rater = {{ literal(cell.rater) }} and rule <> 'rolled_up'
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
    where events.grade in {{ listed(cell.from_grades) }}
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
                later.rating_date desc, later.rule = 'marks_a_default' desc, later.source_file, later.source_row
        ) as precedence
    from starts
    join events as later
        on starts.entity_id = later.entity_id and later.effective_date between starts.effective_date and starts.end_date
    where later.valid_to is not null or {{ is_default }}
)

select
    outcomes.entity_id, cohort_date, start_date, start_label, start_file, start_row,
    end_date, end_label, end_file, end_row{{ ", to_state" if cell.has_any_end }}{{ ", panel.exposure" if is_weighted }}
from outcomes
{% if is_weighted or cell.segment %}
join {{ rows["rating_panel"] }} as panel
    on
        panel.portfolio = {{ literal(cell.portfolio) }} and panel.rater = {{ literal(cell.rater) }}
        and outcomes.entity_id = panel.entity_id and outcomes.cohort_date = panel.period_end
        {% if cell.segment %}
        and panel.segment_set in ({{ cell.segment.sets | join(", ") }})
        {% endif %}
{% endif %}
where precedence = 1 and to_state in {{ listed(cell.to_states) }}
order by {{ "panel.exposure desc nulls last, " if cell.is_by_exposure }}cohort_date, outcomes.entity_id
