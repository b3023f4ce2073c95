select format('Readjustment {}: {}', readjustment, coalesce('The recommended model is ' || recommended_model || '.', sentence))
from readjustments;

-- The conclusion names those that did worse than no projection.
select format(
    'The lifetime PDs of {}: This projection {}. Its part of the report has the details.',
    projection,
    if(has_gain, 'passed its backtest, which covers one-year default rates only', 'is a what-if')
)
from projections
where coalesce(error_ratio, 0) <= 1;

with young as (
    select *, vintage = max(vintage) over (partition by portfolio, rater) as is_latest
    from vintage_curves
    where months_on_book = 12 and defaults is not null
)
select if(rater = portfolio, portfolio, portfolio || ', ' || rater) || format(
    ': {:.1f}% of the vintage that began in {} defaulted within twelve months, against {:.1f}% of the earlier ones.',
    100 * max(cumulative_default_rate) filter (is_latest),
    strftime(max(vintage), '%B %Y'),
    100 * sum(defaults) filter (not is_latest) / sum(loans) filter (not is_latest)
)
from young
group by portfolio, rater
having count(*) > 1;

select format(
    '{}: stage 2 held {:.1f}% of the loans on {}, and {:.0f}% of those that defaulted in the next twelve months.',
    portfolio, 100 * stage_2_share, cohort_date, 100 * capture_rate
)
from staging_backtests
where rule = 'own' and defaults > 0
qualify cohort_date = max(cohort_date) over (partition by portfolio);
