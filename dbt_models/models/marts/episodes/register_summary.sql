with placed as (
    select
        *,
        count(*) over (partition by portfolio, rule) as defaults,
        row_number() over (partition by portfolio, rule order by source_file, source_row) as place
    from {{ ref('registered_defaults') }}
)

select
    portfolio,
    rule,
    defaults as registered,
    source_file,
    source_row,
    case when rule = 'never_rated' then entity_id end as entity_id
from placed
where place = 1
