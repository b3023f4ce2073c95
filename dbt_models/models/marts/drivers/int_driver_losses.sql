select
    portfolio,
    rater,
    book_date,
    segment_set,
    bins,
    case when exposure is not null then pd end as pd,
    {{ loss_sums() }}
from {{ ref('latest_obligors') }}
group by all
