with anchors as (
    select * from {{ source('raw', 'spread_anchors') }}
),

raters as (
    select distinct
        portfolio,
        anchor_portfolio,
        anchor
    from anchors
),

ratings as {{ read_afresh() }} (
    select * from {{ ref('stg_rating_rows') }}
),

grades as (
    select * from {{ ref('grades') }}
),

spreads as (
    select
        portfolio,
        entity_id,
        rating_date as spread_date,
        effective_date,
        max_by(score, row_id) as spread
    from ratings
    where portfolio in (select raters.portfolio from raters)
    group by portfolio, entity_id, rating_date, effective_date
),

anchor_ratings as (
    select
        raters.portfolio,
        ratings.entity_id,
        ratings.effective_date,
        ratings.stands_until,
        grades.agency_notch,
        lead(ratings.effective_date) over (
            partition by raters.portfolio, ratings.portfolio, ratings.rater, ratings.entity_id
            order by ratings.effective_date, ratings.rating_date, ratings.row_id
        ) as next_date
    from ratings
    inner join raters on ratings.portfolio = raters.anchor_portfolio and ratings.rater = raters.anchor
    left join grades on ratings.portfolio = grades.portfolio and ratings.grade_rank = grades.grade_rank
),

consensus as (
    select
        spreads.portfolio,
        spreads.spread_date,
        spreads.spread,
        cast(floor(avg(anchor_ratings.agency_notch) + 0.5) as integer) as agency_notch
    from spreads
    inner join anchor_ratings
        on spreads.portfolio = anchor_ratings.portfolio and spreads.entity_id = anchor_ratings.entity_id
    where
        anchor_ratings.agency_notch is not null
        and spreads.effective_date >= anchor_ratings.effective_date
        and coalesce(spreads.effective_date < anchor_ratings.next_date, true)
        and coalesce(spreads.effective_date <= anchor_ratings.stands_until, true)
    group by spreads.portfolio, spreads.entity_id, spreads.spread_date, spreads.spread
),

notches as (
    select distinct
        portfolio,
        agency_notch,
        grade_rank
    from anchors
)

select
    consensus.portfolio,
    consensus.spread_date,
    notches.grade_rank,
    count(*) as obligors,
    median(consensus.spread) as median_spread,
    count(*) over (partition by consensus.portfolio, consensus.spread_date) as filled_grades
from consensus
inner join notches on consensus.portfolio = notches.portfolio and consensus.agency_notch = notches.agency_notch
group by consensus.portfolio, consensus.spread_date, notches.grade_rank
