{# The lower bounds of the ranges after the first, in twentieths of a percent. #}
{% set bounds = [2, 3, 5, 10, 15, 35, 50, 100, 200, 400, 600] %}

with grades as (
    select * from {{ ref('grades') }}
),

years as (
    select
        windows.*,
        settings.pd_floor
    from {{ ref('int_recounted_windows') }} as windows
    inner join {{ source('raw', 'portfolio_settings') }} as settings on windows.portfolio = settings.portfolio
    where
        windows.horizon_months = 12
        and windows.has_defaults
        and (
            settings.has_pd
            or settings.portfolio in (
                select grades.portfolio from grades
                where grades.master_pd is not null
            )
        )
),

members as (
    select
        rater_key,
        month_number,
        grade_rank,
        pd,
        exposure,
        {{ 'weight' if has('weights') else 'cast(null as double) as weight' }},
        1 as obligors,
        case when {{ month_of('next_default_date') }} <= month_number + 12 then 1 else 0 end as defaults
    from {{ ref('int_states') }}
    {% if has('counts') %}
        union all
        select
            raters.rater_key,
            {{ month_of('counts.effective_date') }} as month_number,
            counts.grade_rank,
            counts.pd,
            counts.exposure,
            null as weight,
            counts.obligors,
            counts.new_defaults as defaults
        from {{ ref('int_counted_grades') }} as counts
        inner join {{ ref('int_raters') }} as raters
            on counts.portfolio = raters.portfolio and counts.rater = raters.rater
        where counts.rule = 'used'
    {% endif %}
),

scales as (
    select distinct
        years.rater_key,
        years.pd_floor,
        grades.grade_rank,
        grades.is_default,
        grades.master_pd
    from years
    inner join grades on years.portfolio = grades.portfolio
),

priced as (
    select
        members.rater_key,
        members.month_number,
        members.weight,
        members.obligors,
        members.defaults,
        scales.is_default,
        case
            when scales.is_default then 1
            when coalesce(members.pd, scales.master_pd) < scales.pd_floor then scales.pd_floor
            else coalesce(members.pd, scales.master_pd)
        end as pd,
        case when members.exposure >= 0 then members.exposure end as exposure
    from members
    inner join scales on members.rater_key = scales.rater_key and members.grade_rank = scales.grade_rank
),

counted as (
    select
        rater_key,
        month_number,
        case
            when is_default then {{ bounds | length + 2 }}
            when pd is null then 0
            {% for bound in bounds %}
                when pd < {{ bound }} / 2000e0 - 1e-12 then {{ loop.index }}
            {% endfor %}
            else {{ bounds | length + 1 }}
        end as range_number,
        weight,
        sum(obligors) as obligors,
        sum(defaults) as defaults,
        sum(case when obligors = 1 then {{ in_units('pd') }} end) as pd_sum,
        sum(case when obligors <> 1 then {{ in_units('pd') }} * obligors end) as counted_pd_sum,
        sum({{ amount('exposure') }}) as exposure,
        sum({{ small_amount('exposure * pd') }}) as weighted_pd_sum
    from priced
    group by all
)

select
    years.portfolio,
    years.rater,
    years.cohort_date,
    years.end_month,
    counted.month_number = years.end_month as is_closing,
    counted.range_number,
    counted.weight,
    counted.obligors,
    case when counted.month_number = years.start_month then counted.defaults end as defaults,
    coalesce(counted.pd_sum, 0) + coalesce(counted.counted_pd_sum, 0) as pd_sum,
    counted.exposure,
    counted.weighted_pd_sum
from counted
inner join years on counted.rater_key = years.rater_key
where counted.month_number in (years.start_month, years.end_month)
