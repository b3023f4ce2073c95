with members as {{ read_afresh() }} (
    select * from {{ ref('int_driver_members') }}
),

followed as (
    select
        members.rater_key,
        members.month_number,
        members.grade_rank,
        members.has_defaulted,
        {{ in_units('members.pd') }} as pd,
        members.numbers,
        members.texts,
        earlier.numbers as numbers_before,
        earlier.texts as texts_before
    from members
    left join members as earlier
        on members.obligor_key = earlier.obligor_key and members.month_number - 12 = earlier.month_number
),

cells as (
    {{ driver_cells('followed', ['rater_key', 'month_number', 'grade_rank', 'has_defaulted', 'pd'], true) }}
),

binned as (
    {{ binned('cells') }}
),

counted as (
    select
        rater_key,
        month_number,
        driver_number,
        bin,
        grade_rank,
        has_defaulted,
        count(*) as obligors,
        count(pd) as with_pd,
        sum(pd) as pd_sum,
        sum(case when bin > 0 and (number_before is not null or text_before is not null) then 1 else 0 end) as compared,
        sum(case when number_value = number_before or text_value = text_before then 1 else 0 end) as unchanged
    from binned
    group by all
)

select
    cohorts.portfolio,
    cohorts.rater,
    cohorts.cohort_date,
    counted.driver_number,
    counted.bin,
    counted.grade_rank,
    cohorts.horizon_months,
    cohorts.is_yearly,
    cast(sum(counted.obligors) as bigint) as obligors,
    cast(sum(case when counted.has_defaulted then counted.obligors else 0 end) as bigint) as defaults,
    cast(sum(counted.with_pd) as bigint) as with_pd,
    cast(sum(case when counted.has_defaulted then counted.with_pd else 0 end) as bigint) as defaults_with_pd,
    cast(coalesce(sum(counted.pd_sum), 0) as double) / 1e15 as pd_sum,
    cast(sum(counted.compared) as bigint) as compared,
    cast(sum(counted.unchanged) as bigint) as unchanged
from counted
inner join {{ ref('int_yearly_cohorts') }} as cohorts
    on counted.rater_key = cohorts.rater_key and counted.month_number = cohorts.month_number
group by all
