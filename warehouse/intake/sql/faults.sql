-- Each distinct fault among a source's bad rows, in file order.
select
    min(source_row) as first_row,
    count(*) as row_count,
    arg_min(reason, source_row) as first_reason,
    arg_min(cell, source_row) as first_cell,
    broken,
    count(distinct reason) = 1 as are_alike,
    count(*) over () as faults
from {{ table }}
group by broken, if(rule = 'unknown_rating', cell, null)
order by first_row
limit {{ most }}
