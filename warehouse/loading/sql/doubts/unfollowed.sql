-- Each rater's dated defaults, and those after the portfolio's last rating. The year 9999 stands for never.
select rater, count(case when default_date > last_day then 1 end) as late, count(*) as defaults, last_day
from (select distinct rater, entity_id, default_date from {{ ratings }} where year(default_date) < 9999) as dated
cross join (select max(rating_date) as last_day from {{ ratings }}) as history
group by rater, last_day
