select observed_on, value, step_months
from raw.macro_rows
join raw.series_settings using (economy, series)
where economy = {{ literal(economy) }} and series = {{ literal(series) }} and observed_on <= coalesce(stated_as_of, observed_on)
order by observed_on
