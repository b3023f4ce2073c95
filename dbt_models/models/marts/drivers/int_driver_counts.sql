{% set carried = ['rater_key', 'month_number', 'model_version', 'grade_rank', 'has_defaulted', 'pd'] %}

with versions as (
    select
        raters.rater_key,
        versions.segment_set,
        versions.model_version
    from {{ ref('int_versions') }} as versions
    inner join {{ ref('int_raters') }} as raters on versions.portfolio = raters.portfolio
),

members as {{ read_afresh() }} (
    select
        members.*,
        versions.model_version
    from {{ ref('int_driver_members') }} as members
    left join versions on members.rater_key = versions.rater_key and members.segment_number = versions.segment_set
),

followed as (
    select
        members.*,
        earlier.numbers as numbers_before,
        earlier.texts as texts_before
    from members
    left join {{ ref('int_driver_members') }} as earlier
        on
            members.obligor_key = earlier.obligor_key
            and members.month_number - 12 = earlier.month_number
            and earlier.numbers is not null
),

cells as (
    select
        *,
        cast(null as double) as exposure
    from ({{ listed_cells('followed', carried, true) }}) as of_drivers
    union all
    select
        {{ carried | join(', ') }},
        null as number_before,
        null as text_before,
        driver_number,
        number_value,
        text_value,
        case when pd is not null and exposure >= 0 then exposure end as exposure
    from ({{ size_cells('members', carried + ['exposure']) }}) as of_sizes
),

binned as (
    {{ binned('cells') }}
),

counted as (
    select
        rater_key,
        month_number,
        model_version,
        driver_number,
        bin,
        grade_rank,
        has_defaulted,
        count(*) as obligors,
        count(pd) as with_pd,
        sum({{ in_units('pd') }}) as pd_sum,
        sum({{ amount('exposure') }}) as exposure,
        sum({{ small_amount('exposure * pd') }}) as expected_exposure,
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
    counted.model_version,
    cohorts.horizon_months,
    cohorts.is_yearly,
    cast(sum(counted.obligors) as bigint) as obligors,
    cast(sum(case when counted.has_defaulted then counted.obligors else 0 end) as bigint) as defaults,
    cast(sum(counted.with_pd) as bigint) as with_pd,
    cast(sum(case when counted.has_defaulted then counted.with_pd else 0 end) as bigint) as defaults_with_pd,
    cast(coalesce(sum(counted.pd_sum), 0) as double) / 1e15 as pd_sum,
    cast(sum(counted.compared) as bigint) as compared,
    cast(sum(counted.unchanged) as bigint) as unchanged,
    cast(coalesce(sum(case when counted.has_defaulted then counted.exposure end), 0) as double) as defaulted_exposure,
    cast(coalesce(sum(counted.expected_exposure), 0) as double) as expected_exposure
from counted
inner join {{ ref('int_yearly_cohorts') }} as cohorts
    on counted.rater_key = cohorts.rater_key and counted.month_number = cohorts.month_number
group by all
