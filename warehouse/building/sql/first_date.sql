select min(rating_date - grace_days)
from (
    select portfolio, rating_date from raw.rating_rows
    union all
    select portfolio, rating_date from raw.count_rows
)
join raw.portfolio_settings using (portfolio)
