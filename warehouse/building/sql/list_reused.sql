insert into raw.reused_portfolios by name
select portfolio, economy, followed_to, sum(data_rows) as data_rows
from last.marts.input_files
left join last.marts.portfolios using (portfolio)
where portfolio in ({{ portfolios | map("literal") | join(", ") }})
group by all
