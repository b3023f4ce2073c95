-- The rows of a cell of a weighted sample, each with its grade and its weight.
select found.*, panel.grade, panel.weight
from ({{ query }}) as found
join {{ rows["rating_panel"] }} as panel
    on
        panel.portfolio = {{ rows.literal(cell.portfolio) }} and panel.rater = {{ rows.literal(cell.rater) }}
        and found.entity_id = panel.entity_id and found.cohort_date = panel.period_end
order by {{ "panel.exposure desc nulls last, " if cell.is_by_exposure }}found.cohort_date, found.entity_id
