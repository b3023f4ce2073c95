select
    portfolio,
    rater,
    entity_id,
    month_number,
    case when is_default then effective_date else defaults_by end as default_date,
    case when is_used and grade_rank is null then exit_reason end as exit_reason
from {{ ref('int_snapshot_rows') }}
where
    (is_default or defaults_by is not null or exit_reason is not null)
    and is_new
    and is_followed
    and rule <> 'rolled_up'
