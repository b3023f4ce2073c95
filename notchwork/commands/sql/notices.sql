{% set rater = "if(rater = portfolio, portfolio, portfolio || ', ' || rater)" %}
select format('Benchmark {} against {}: {}', benchmark, against, note)
from benchmark_metrics
where pairs = 0 and level = 'notch';

select format(
    'Readjustment {} leaves out {}. readjustment_series says why.', readjustment, string_agg(series, ', ' order by series)
)
from readjustment_series
where not is_used
group by readjustment;

select format('{}.{}: the series covers no whole year up to as_of.', economy, series)
from macro_series
where years = 0;

select format('{}: bad rows were set aside ({:,}). They are in rejected_rows.', portfolio, sum("rows"))
from intake_summary
semi join rejected_rows using (portfolio, rule)
group by portfolio;

select {{ rater }} || format(
    ': snapshot periods without rows: {}, the first ending {}. No cohort spans them.', count(*), min(period_end)
)
from missing_snapshots
group by portfolio, rater;

select {{ rater }} || ': ' || sentence
from findings
where test in ('missing_years', 'mass_exit', 'unfollowed_defaults', 'faulty_loans') and status <> 'green';

select portfolio || ': ' || sentence
from findings
where test in ('unmatched_defaults', 'near_twins') and status <> 'green';

select format('{}: the last outcomes run to {}, which is still to come. Set as_of to leave them out.', portfolio, followed_to)
from portfolios
where outcome_months is not null and followed_to > current_date;

select format(
    '{}: the history up to {} is too short for a cohort. Shorten both cohort_every and horizons_months.', portfolio, as_of
)
from portfolios
where (history <> 'counts' or outcome_months is not null) and portfolio not in (select portfolio from cohorts);

select format(
    '{}: {:.0f}% of the rows were replaced by a later one of the same {}.',
    portfolio,
    100 * sum("rows") filter (rule = 'replaced') / sum("rows"),
    if(history = 'events', 'day. Check keep and the entity column', 'period. Check snapshot_every')
    || if(history = 'counts', '', ', or set roll_up if an obligor has several facilities')
)
from intake_summary
join portfolios using (portfolio)
where rule in ('used', 'replaced')
group by portfolio, history
having sum("rows") filter (rule = 'replaced') > 0.25 * sum("rows");

select format('{}: the risk driver {} needs a look. {}', portfolio, risk_driver, min(warning))
from risk_driver_monitoring
where warning is not null and not contains(warning, 'text among its numbers')
group by portfolio, risk_driver;

select format(
    '{}: the segment {} seems to hold years, but was cut into deciles. List it in coded_segments.', portfolio, segment_type
)
from segment_sets
where segment <> '(missing)'
group by portfolio, segment_type
having bool_and(regexp_full_match(segment, '\d\d: up to (19|20)\d\d'));
