-- An obligor's placement is twice the number on the other side that it beats, plus those that it ties with.
-- Placements are whole numbers, so their sums are exact.
with ranks as (
    select
        *,
        cast(better - better_defaulters as decimal(18, 0)) as better_survivors,
        cast(tied - tied_defaulters as decimal(18, 0)) as tied_survivors,
        cast(2 * (defaults - better_defaulters - tied_defaulters) as decimal(18, 0)) as beyond
    from {{ ref('int_score_ranks') }}
),

sums as (
    select
        portfolio,
        rater,
        measure,
        cohort_date,
        horizon_months,
        cast(max(obligors) as bigint) as obligors,
        cast(coalesce(max(defaults), 0) as bigint) as defaults,
        cast(max(obligors) - coalesce(max(defaults), 0) as bigint) as survivors,
        sum(tied_defaulters * (2 * better_survivors + tied_survivors)) as placements,
        sum(tied_defaulters * (2 * better_survivors + tied_survivors) * (2 * better_survivors + tied_survivors))
            as defaulter_squares,
        -- Each value adds to the squared placement of every survivor who is better than it, or tied with it.
        sum(
            tied_defaulters * better_survivors * 4 * (beyond + tied_defaulters)
            + tied_defaulters * tied_survivors * (2 * beyond + tied_defaulters)
        ) as survivor_squares
    from ranks
    group by portfolio, rater, measure, cohort_date, horizon_months
),

cohorts as (
    select
        portfolio,
        rater,
        cohort_date,
        horizon_months,
        sum(obligors) as obligors
    from {{ ref('default_counts') }}
    group by portfolio, rater, cohort_date, horizon_months
)

select
    sums.portfolio,
    sums.rater,
    sums.measure,
    sums.cohort_date,
    sums.horizon_months,
    sums.obligors,
    sums.defaults,
    cast(sums.placements as double) / nullif(2 * sums.defaults * sums.survivors, 0) as auc,
    sqrt(
        cast(sums.defaults * sums.defaulter_squares - sums.placements * sums.placements as double)
        / nullif(sums.defaults - 1, 0)
        + cast(sums.survivors * sums.survivor_squares - sums.placements * sums.placements as double)
        / nullif(sums.survivors - 1, 0)
    ) / nullif(2 * sums.defaults * sums.survivors, 0) as auc_se,
    cast(cohorts.obligors - sums.obligors as bigint) as without_value,
    case
        when sums.defaults = 0 then 'No obligor defaulted.'
        when sums.survivors = 0 then 'No obligor survived.'
        when least(sums.defaults, sums.survivors) = 1 then 'A standard error needs two defaulters and two survivors.'
        when cohorts.obligors > sums.obligors then 'Obligors without a value are left out.'
    end as note
from sums
inner join cohorts
    on
        sums.portfolio = cohorts.portfolio
        and sums.rater = cohorts.rater
        and sums.cohort_date = cohorts.cohort_date
        and sums.horizon_months = cohorts.horizon_months
