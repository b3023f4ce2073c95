with medians as (
    select * from {{ ref('int_spread_medians') }}
),

-- Isotonic regression: at grade i it is the largest, over j <= i, of the least, over k >= i, of the mean from j to k.
means as (
    select
        firsts.portfolio,
        firsts.spread_date,
        firsts.grade_rank as first_rank,
        lasts.grade_rank,
        lasts.obligors,
        lasts.median_spread,
        sum(lasts.obligors * ln(lasts.median_spread)) over so_far / sum(lasts.obligors) over so_far as mean_log
    from medians as firsts
    inner join medians as lasts on firsts.portfolio = lasts.portfolio and firsts.spread_date = lasts.spread_date
    where firsts.grade_rank <= lasts.grade_rank and firsts.filled_grades > 1
    window so_far as (partition by firsts.portfolio, firsts.spread_date, firsts.grade_rank order by lasts.grade_rank)
),

least_means as (
    select
        *,
        min(mean_log) over (partition by portfolio, spread_date, first_rank order by grade_rank desc) as least_log
    from means
),

ordered as (
    select
        portfolio,
        spread_date,
        grade_rank,
        obligors,
        median_spread,
        max(least_log) as ordered_log
    from least_means
    group by portfolio, spread_date, grade_rank, obligors, median_spread
)

select
    portfolio,
    spread_date,
    grade_rank,
    obligors,
    median_spread,
    exp(ordered_log) as ordered_spread,
    exp((ordered_log + lead(ordered_log) over (partition by portfolio, spread_date order by grade_rank)) / 2)
        as highest_spread
from ordered
