select windows.*
from {{ ref('int_windows') }} as windows
inner join {{ ref('int_watermarks') }} as watermarks on windows.portfolio = watermarks.portfolio
where windows.end_month >= watermarks.first_month
