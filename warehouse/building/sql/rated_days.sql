-- Each rater's dates, with its rows of obligors who are not in default.
select rater, rating_date, count(*) filter (not is_default) as row_count
from raw.rating_rows
where portfolio = {{ literal(portfolio) }}
group by all
union all
select distinct rater, rating_date, 0 as row_count
from raw.count_rows
where portfolio = {{ literal(portfolio) }}
