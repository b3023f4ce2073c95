-- A rater's cohorts. Those of a build without the two flags show both moves and defaults.
select horizon_months, cohort_date, end_date, has_moves is not false, has_defaults is not false, cycle_phase
from cohorts
join portfolios using (portfolio)
left join business_cycle
    on portfolios.economy = business_cycle.economy and year(end_date) = business_cycle.year and horizon_months = 12
where portfolio = ? and rater = ?
order by horizon_months, cohort_date
