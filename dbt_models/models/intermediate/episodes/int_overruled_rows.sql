select
    timeline.row_id,
    settings.default_rank
from {{ ref('int_default_timeline') }} as timeline
inner join {{ source('raw', 'portfolio_settings') }} as settings on timeline.portfolio = settings.portfolio
where timeline.step = 'rating' and timeline.is_in_default
