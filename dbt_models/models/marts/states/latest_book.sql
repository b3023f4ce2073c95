with spells as {{ read_afresh() }} (
    select * from {{ ref('int_spells') }}
    where grade_rank is not null
),

last_days as (
    select
        rater_key,
        max(valid_to) as book_date
    from spells
    where is_input_row
    group by rater_key
),

counts as (
    select
        counted.*,
        coalesce(case when portfolios.history = 'transitions' then portfolios.outcome_months end, 0) as months_on,
        max(counted.effective_date) over (partition by counted.portfolio, counted.rater) as last_date
    from {{ ref('int_counted_grades') }} as counted
    inner join {{ ref('portfolios') }} as portfolios on counted.portfolio = portfolios.portfolio
    where
        counted.rule = 'used'
        and (
            portfolios.history = 'counts'
            or {{ month_end(month_of('counted.effective_date') ~ ' + portfolios.outcome_months') }}
            <= portfolios.followed_to
        )
),

held as (
    select
        raters.portfolio,
        raters.rater,
        last_days.book_date,
        spells.grade_rank,
        spells.exposure,
        spells.pd,
        1 as obligors
    from spells
    inner join last_days on spells.rater_key = last_days.rater_key
    inner join {{ ref('int_raters') }} as raters on spells.rater_key = raters.rater_key
    where last_days.book_date between spells.valid_from and spells.valid_to
    union all
    select
        portfolio,
        rater,
        {{ month_end(month_of('effective_date') ~ ' + months_on') }} as book_date,
        case when months_on > 0 then to_rank else grade_rank end as grade_rank,
        exposure,
        case when months_on = 0 then pd end as pd,
        obligors
    from counts
    where effective_date = last_date and obligors > 0
),

snapshots as (
    select
        *,
        max(case when is_input_row then month_number end) over (partition by portfolio, rater) as last_month
    from {{ ref('int_snapshot_books') }}
    where
        fate = 'used'
        and grade_rank is not null
        and portfolio not in (
            select tapes.portfolio from {{ ref('portfolios') }} as tapes
            where tapes.history = 'loans'
        )
),

books as (
    select
        held.portfolio,
        held.rater,
        held.book_date,
        held.grade_rank,
        {{ book_sums('held', 'held.obligors') }}
    from held
    group by all
    union all
    select
        portfolio,
        rater,
        {{ month_end('month_number') }} as book_date,
        grade_rank,
        obligors,
        exposure,
        without_exposure,
        pd_sum,
        without_pd
    from snapshots
    where month_number = last_month
)

-- An obligor without a PD takes that of the master scale, if there is one.
select
    books.portfolio,
    books.rater,
    grades.grade,
    books.book_date,
    cast(sum(books.obligors) as bigint) as obligors,
    cast(sum(books.exposure) as double) as exposure,
    cast(sum(books.without_exposure) as bigint) as without_exposure,
    cast(sum(coalesce(books.pd_sum, 0) + coalesce({{ in_units('grades.master_pd') }} * books.without_pd, 0)) as double)
    / 1e15
    / nullif(sum(books.obligors - case when grades.master_pd is null then books.without_pd else 0 end), 0) as mean_pd
from books
inner join {{ ref('grades') }} as grades on books.portfolio = grades.portfolio and books.grade_rank = grades.grade_rank
where not grades.is_default
group by books.portfolio, books.rater, grades.grade, books.book_date
