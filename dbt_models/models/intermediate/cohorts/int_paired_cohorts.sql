with cohorts as (
    select
        windows.*,
        settings.history,
        settings.default_rank,
        settings.score_sign
    from {{ ref('int_windows') }} as windows
    inner join {{ source('raw', 'portfolio_settings') }} as settings on windows.portfolio = settings.portfolio
    where
        windows.is_asked_for
        and windows.has_defaults
        and windows.horizon_months = coalesce(settings.outcome_months, 12)
),

-- The years are counted back from the last cohort of the raters who are compared, so any rater's last may be the one.
last_starts as (
    select
        portfolio,
        max(start_month) % 12 as month_of_year
    from cohorts
    group by portfolio, rater
)

select * from cohorts
where
    history in ('sample', 'loans')
    or exists (
        select 1 from last_starts
        where cohorts.portfolio = last_starts.portfolio and cohorts.start_month % 12 = last_starts.month_of_year
    )
