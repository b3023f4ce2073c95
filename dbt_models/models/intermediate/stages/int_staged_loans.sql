{% set ratios = staging_ratios() %}

with cohorts as (
    select
        windows.*,
        settings.snapshot_months,
        settings.has_origination_pd
    from {{ ref('int_recounted_windows') }} as windows
    inner join {{ source('raw', 'portfolio_settings') }} as settings on windows.portfolio = settings.portfolio
    where settings.has_stages and windows.horizon_months = 12 and windows.has_defaults
),

defaults as (
    select
        cohorts.rater_key,
        cohorts.start_month,
        shown.entity_id,
        min(shown.month_number) as default_month
    from {{ ref('int_defaults_and_exits') }} as shown
    inner join cohorts
        on shown.portfolio = cohorts.portfolio and shown.month_number between cohorts.start_month and cohorts.end_month
    where shown.default_date is not null
    group by cohorts.rater_key, cohorts.start_month, shown.entity_id
),

spells as (
    select
        portfolio,
        loan_id,
        stage,
        month_number as from_month,
        coalesce(lead(month_number) over in_order, 9999 * 12) as until_month
    from {{ ref('int_loan_changes') }}
    where change <> 'originated' and portfolio in (select cohorts.portfolio from cohorts)
    window in_order as (partition by portfolio, loan_id order by month_number)
),

returns as (
    select distinct
        cohorts.rater_key,
        cohorts.start_month,
        spells.loan_id
    from spells
    inner join cohorts
        on
            spells.portfolio = cohorts.portfolio
            and spells.from_month between cohorts.start_month + 1 and cohorts.start_month + 6
    where spells.stage = '1'
)

select
    cohorts.portfolio,
    cohorts.cohort_date,
    cohorts.snapshot_months,
    cohorts.has_origination_pd,
    loans.stage = '2' as is_stage_2,
    defaults.default_month is not null as has_defaulted,
    last_spells.stage as stage_before_default,
    case when last_spells.stage = '2' then defaults.default_month - last_spells.from_month end as months_in_stage_2,
    returns.loan_id is not null as has_returned,
    loans.days_past_due > 0 as is_in_arrears,
    loans.days_past_due > 30 as is_overdue,
    -- Three times a PD of 0.1 is a hair more than 0.3 in floating point.
    case
        when coalesce(loans.pd, grades.master_pd) is null or not coalesce(loans.pd_at_origination > 0, false)
            then null
        {% for ratio in ratios | reverse %}
            when coalesce(loans.pd, grades.master_pd) >= {{ ratio }} * loans.pd_at_origination * (1 - 1e-9)
                then {{ loop.revindex }}
        {% endfor %}
        else 0
    end as ratios_reached,
    count(*) as loans
from {{ ref('int_loan_rows') }} as loans
inner join cohorts on loans.rater_key = cohorts.rater_key and loans.month_number = cohorts.start_month
left join {{ ref('grades') }} as grades
    on cohorts.portfolio = grades.portfolio and loans.grade_rank = grades.grade_rank
left join defaults
    on
        loans.rater_key = defaults.rater_key
        and loans.month_number = defaults.start_month
        and loans.entity_id = defaults.entity_id
left join spells as last_spells
    on
        cohorts.portfolio = last_spells.portfolio
        and loans.loan_id = last_spells.loan_id
        and defaults.default_month between last_spells.from_month + 1 and last_spells.until_month
left join returns
    on
        loans.rater_key = returns.rater_key
        and loans.month_number = returns.start_month
        and loans.loan_id = returns.loan_id
where loans.stage in ('1', '2') and coalesce(defaults.default_month > cohorts.start_month, true)
group by all
