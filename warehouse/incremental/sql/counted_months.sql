insert into raw.counted_months (portfolio, month_number, digest)
select portfolio, month_number, digest
from intermediate.int_month_digests
where portfolio in ({{ portfolios | map("literal") | join(", ") }})
;

insert into raw.counted_days by name
select days.* exclude (file_id, fingerprint), files.file_id
from intermediate.int_rated_days as days
inner join raw.rating_files as files on days.portfolio = files.portfolio and days.fingerprint = files.fingerprint
where days.portfolio in ({{ portfolios | map("literal") | join(", ") }})
