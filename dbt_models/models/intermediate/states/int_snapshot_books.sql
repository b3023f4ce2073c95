select
    portfolio,
    month_number,
    rule,
    count(*) as input_rows
from {{ ref('int_snapshot_rows') }}
where is_new and is_input_row
group by all
