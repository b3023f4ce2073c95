with months as (
    select
        raters.portfolio,
        raters.rater,
        raters.rater_key,
        needed.month_number,
        {{ month_end('needed.month_number') }} as month_end,
        needed.month_number >= watermarks.first_month as is_new,
        portfolios.followed_to
    from {{ ref('int_needed_months') }} as needed
    inner join {{ ref('int_raters') }} as raters on needed.portfolio = raters.portfolio
    inner join {{ ref('int_watermarks') }} as watermarks on needed.portfolio = watermarks.portfolio
    inner join {{ ref('portfolios') }} as portfolios on needed.portfolio = portfolios.portfolio
    where portfolios.history <> 'events'
)

select
    judged.*,
    months.rater_key,
    months.month_number,
    months.is_new,
    months.month_end <= months.followed_to as is_followed,
    judged.valid_to is not null as is_used
from {{ ref('judged_rows') }} as judged
inner join months
    on judged.portfolio = months.portfolio and judged.rater = months.rater and judged.effective_date = months.month_end
