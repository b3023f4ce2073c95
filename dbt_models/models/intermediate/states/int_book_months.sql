select
    months.portfolio,
    months.rater,
    max(months.month_number) as month_number
from {{ ref('int_active_months') }} as months
inner join {{ ref('portfolios') }} as portfolios on months.portfolio = portfolios.portfolio
where portfolios.history in ('snapshots', 'sample') and months.book_rows > 0 and months.first_date <= portfolios.as_of
group by months.portfolio, months.rater
