{% set most_texts = 200 %}
{% set fewest_for_cuts = 100 %}

with cells as (
    {{ driver_cells(ref('int_driver_members'), ['rater_key', 'month_number']) }}
),

tallies as (
    select
        rater_key,
        driver_number,
        month_number,
        text_value,
        count(*) as cells,
        count(number_value) as numbers
    from cells
    group by all
),

months as (
    select
        rater_key,
        driver_number,
        month_number,
        case
            when sum(sum(numbers)) over (partition by rater_key, driver_number) > 0 then sum(numbers)
            else sum(case when text_value is null then 0 else cells end)
        end as filled
    from tallies
    group by rater_key, driver_number, month_number
),

sized as (
    select
        months.*,
        cohorts.cohort_date,
        months.month_number >= coalesce(cohorts.initial_month, 0) and months.filled >= least(
            {{ fewest_for_cuts }}, max(months.filled) over (partition by months.rater_key, months.driver_number)
        ) as could_be_initial
    from months
    inner join {{ ref('int_yearly_cohorts') }} as cohorts
        on months.rater_key = cohorts.rater_key and months.month_number = cohorts.month_number
),

ranked as (
    select
        *,
        row_number() over (
            partition by rater_key, driver_number order by could_be_initial desc, filled = 0 asc, month_number asc
        ) as place
    from sized
),

initial as (
    select * from ranked
    where place = 1
),

initial_months as (
    select distinct
        rater_key,
        month_number
    from initial
),

initial_members as (
    select members.*
    from {{ ref('int_driver_members') }} as members
    inner join initial_months
        on members.rater_key = initial_months.rater_key and members.month_number = initial_months.month_number
),

initial_cells as (
    {{ driver_cells('initial_members', ['rater_key', 'month_number']) }}
),

numbers as (
    select
        initial.rater_key,
        initial.driver_number,
        initial.filled,
        initial_cells.number_value,
        count(*) as cells,
        sum(count(*)) over in_order as so_far,
        count(*) over (partition by initial.rater_key, initial.driver_number) <= 10 as is_exact
    from initial_cells
    inner join initial
        on
            initial_cells.rater_key = initial.rater_key
            and initial_cells.driver_number = initial.driver_number
            and initial_cells.month_number = initial.month_number
    where initial_cells.number_value is not null
    group by initial.rater_key, initial.driver_number, initial.filled, initial_cells.number_value
    window in_order as (
        partition by initial.rater_key, initial.driver_number
        order by initial_cells.number_value rows between unbounded preceding and current row
    )
),

texts as (
    select
        rater_key,
        driver_number,
        text_value,
        count(text_value) over own_driver <= {{ most_texts }}
        or sum(cells) * {{ most_texts }} >= sum(sum(cells)) over own_driver as has_a_bin
    from tallies
    group by rater_key, driver_number, text_value
    window own_driver as (partition by rater_key, driver_number)
),

bins as (
    select
        rater_key,
        driver_number,
        0 as bin,
        false as is_exact,
        cast(null as double) as number_value,
        cast(null as string) as text_value
    from initial
    union all
    -- A cut-off is the lowest value that has a further tenth of the cohort at or below it.
    select
        rater_key,
        driver_number,
        row_number() over (partition by rater_key, driver_number order by number_value) as bin,
        is_exact,
        number_value,
        null as text_value
    from numbers
    where
        is_exact
        or least({{ whole_part('so_far * 10', 'filled') }}, 9) > {{ whole_part('(so_far - cells) * 10', 'filled') }}
    union all
    select
        rater_key,
        driver_number,
        100 + row_number() over (partition by rater_key, driver_number order by text_value) as bin,
        false as is_exact,
        null as number_value,
        text_value
    from texts
    where has_a_bin and text_value is not null
)

select
    raters.portfolio,
    raters.rater,
    bins.driver_number,
    cast(bins.bin as integer) as bin,
    drivers.risk_driver,
    initial.cohort_date as initial_cohort,
    bins.is_exact,
    bins.number_value,
    bins.text_value
from bins
inner join initial on bins.rater_key = initial.rater_key and bins.driver_number = initial.driver_number
inner join {{ ref('int_raters') }} as raters on bins.rater_key = raters.rater_key
inner join {{ source('raw', 'risk_drivers') }} as drivers
    on raters.portfolio = drivers.portfolio and bins.driver_number = drivers.driver_number
