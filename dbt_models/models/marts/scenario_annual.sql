with starts as (
    select
        projection,
        scenario,
        series,
        min(year(observed_on)) as first_year
    from {{ source('raw', 'scenario_rows') }}
    group by projection, scenario, series
)

select
    years.projection,
    years.scenario,
    years.series,
    years.year,
    years.value,
    years.year >= starts.first_year as is_projected
from {{ ref('int_macro_years') }} as years
inner join starts
    on years.projection = starts.projection and years.scenario = starts.scenario and years.series = starts.series
where years.year >= starts.first_year - 1
