with years as (
    select * from {{ ref('int_recounted_windows') }}
    where horizon_months = 12 and has_defaults
),

obligors as (
    select
        years.portfolio,
        years.rater,
        years.cohort_date,
        years.end_month,
        states.grade_rank,
        states.segment_number,
        {{ weight_of('states') }} as weight,
        {{ in_units('states.pd') }} as pd,
        {{ in_units('states.pd * states.pd') }} as pd_square,
        {{ in_units(brier_variance('states.pd')) }} as brier_variance,
        states.exposure,
        states.next_default_date <= years.end_date as has_defaulted
    from {{ ref('int_states') }} as states
    inner join years on states.rater_key = years.rater_key and states.month_number = years.start_month
    where (states.pd is not null or states.exposure is not null) and not states.is_left_out
)

select
    portfolio,
    rater,
    cohort_date,
    end_month,
    grade_rank,
    segment_number,
    weight,
    count(pd) as with_pd,
    count(case when has_defaulted then pd end) as defaults_with_pd,
    sum(pd) as pd_sum,
    sum(pd_square) as pd_square_sum,
    sum(brier_variance) as brier_variance,
    sum(case when has_defaulted then pd end) as defaulter_pd_sum,
    count(exposure) as with_exposure,
    sum({{ amount('exposure') }}) as exposure_sum
from obligors
group by portfolio, rater, cohort_date, end_month, grade_rank, segment_number, weight
{% if has('counts') %}
    union all
    select
        counts.portfolio,
        counts.rater,
        years.cohort_date,
        years.end_month,
        counts.grade_rank,
        counts.segment_number,
        null as weight,
        case when counts.pd is null then 0 else counts.obligors end as with_pd,
        case when counts.pd is null then 0 else counts.new_defaults end as defaults_with_pd,
        {{ in_units('counts.pd') }} * counts.obligors as pd_sum,
        {{ in_units('counts.pd * counts.pd') }} * counts.obligors as pd_square_sum,
        {{ in_units(brier_variance('counts.pd')) }} * counts.obligors as brier_variance,
        {{ in_units('counts.pd') }} * counts.new_defaults as defaulter_pd_sum,
        case when counts.exposure is null then 0 else counts.obligors end as with_exposure,
        {{ amount('counts.exposure') }} as exposure_sum
    from {{ ref('int_counted_grades') }} as counts
    inner join years
        on
            counts.portfolio = years.portfolio
            and counts.rater = years.rater
            and counts.effective_date = years.cohort_date
    where counts.rule = 'used' and (counts.pd is not null or counts.exposure is not null)
{% endif %}
