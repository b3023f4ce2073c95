select format(
    '{}.{}: {:,} values from {} to {}, in column "{}" of {}',
    economy, series, count(*), min(observed_on), max(observed_on), value_column, source_file
)
from raw.series_settings
join raw.macro_rows using (economy, series)
group by economy, series, value_column, source_file
order by 1
