-- The first and last place of the first key that is counted twice.
select
    arg_min(place, row_id),
    arg_max(place, row_id)
from (
    {% for file in files %}
    select {{ file.row_id }} as row_id, {{ literal(file.name) }} || ', row ' || source_row as place, {{ key }}
    from {{ file.rows }} {{ "union all" if not loop.last }}
    {% endfor %}
)
group by {{ key }}
having count(*) > 1
order by min(row_id)
limit 1
