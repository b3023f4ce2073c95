select
    segments.portfolio,
    segments.segment_set,
    segments.segment as model_version
from {{ ref('segment_sets') }} as segments
inner join {{ source('raw', 'portfolio_settings') }} as settings
    on segments.portfolio = settings.portfolio and segments.segment_type = settings.version_column
