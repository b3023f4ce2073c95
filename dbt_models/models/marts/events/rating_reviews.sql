select
    raters.portfolio,
    raters.rater,
    count(case when spells.next_rank < settings.default_rank then 1 end) as reviews,
    count(case when spells.next_rank = spells.grade_rank then 1 end) as affirmations
from {{ ref('int_spells') }} as spells
inner join {{ ref('int_raters') }} as raters on spells.rater_key = raters.rater_key
inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
where spells.grade_rank < settings.default_rank
group by raters.portfolio, raters.rater
