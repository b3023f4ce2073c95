select
    portfolio,
    source_file,
    source_row,
    rater,
    entity_id,
    rating_date,
    label,
    grade,
    is_default,
    exit_reason,
    effective_date,
    valid_to,
    rule,
    defaults_by
from {{ ref('judged_rows') }}
