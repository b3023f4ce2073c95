with raters as (
    select
        raters.*,
        portfolios.history,
        portfolios.as_of,
        portfolios.followed_to
    from {{ ref('int_raters') }} as raters
    inner join {{ ref('portfolios') }} as portfolios on raters.portfolio = portfolios.portfolio
    where portfolios.history <> 'events'
)

select
    ratings.*,
    raters.rater_key,
    {{ month_of('ratings.effective_date') }} as month_number,
    ratings.effective_date <= raters.followed_to as is_followed,
    case
        when {{ known_from('ratings', 'raters') }} > raters.as_of then 'after_as_of'
        when ratings.is_rolled_up then 'rolled_up'
        when replaced.row_id is not null then 'replaced'
        else 'used'
    end as fate
from {{ ref('int_ratings') }} as ratings
inner join raters on ratings.portfolio = raters.portfolio and ratings.rater = raters.rater
left join {{ ref('int_replaced_rows') }} as replaced on ratings.row_id = replaced.row_id
