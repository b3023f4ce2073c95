with cohorts as (
    select
        counts.*,
        coalesce(counts.weighted_obligors, counts.obligors) as stood_for,
        grades.agency_notch,
        grades.master_pd,
        -- Overlapping cohorts cover the same months. Those of a sample or a tape hold other loans each.
        case
            when
                portfolios.history in ('sample', 'loans') or portfolios.first_date = portfolios.last_date
                then counts.horizon_months
            else least(counts.horizon_months, portfolios.cohort_months)
        end / 12 as years_each,
        min(counts.horizon_months) over (partition by counts.portfolio, counts.rater) as shortest
    from {{ ref('default_counts') }} as counts
    inner join {{ ref('grades') }} as grades on counts.portfolio = grades.portfolio and counts.grade = grades.grade
    inner join {{ ref('portfolios') }} as portfolios on counts.portfolio = portfolios.portfolio
),

signs as (
    select
        cohorts.portfolio,
        cohorts.rater,
        cohorts.defaults,
        case
            when cohorts.horizon_months = 12
                then cohorts.years_each * (
                    coalesce(pds.pd_sum, 0)
                    + (cohorts.stood_for - coalesce(pds.weighted_with_pd, pds.with_pd, 0))
                    * coalesce(cohorts.master_pd, 0)
                )
        end as expected,
        case
            when cohorts.horizon_months = cohorts.shortest and cohorts.agency_notch >= 17
                then cohorts.years_each * cohorts.stood_for
        end as weak_years
    from cohorts
    left join {{ ref('cohort_pds') }} as pds
        on
            cohorts.portfolio = pds.portfolio
            and cohorts.rater = pds.rater
            and cohorts.cohort_date = pds.cohort_date
            and cohorts.grade = pds.grade
    union all
    select
        portfolio,
        rater,
        default_rows as defaults,
        null as expected,
        null as weak_years
    from {{ ref('int_active_months') }}
    {% if has('episodes') %}
        union all
        select
            portfolio,
            rater,
            1 as defaults,
            null as expected,
            null as weak_years
        from {{ ref('int_default_marks') }}
        where is_default
    {% endif %}
),

raters as (
    select
        portfolio,
        rater,
        sum(defaults) > 0 as has_defaults,
        -- Twelfths of PDs often end in a half, where the order of a sum of floats would decide the rounding.
        cast(round(cast(coalesce(sum(expected), 0) as decimal(30, 9)), 6) as double) as expected_defaults,
        cast(round(cast(coalesce(sum(weak_years), 0) as decimal(30, 9)), 6) as double) as weak_obligor_years
    from signs
    group by portfolio, rater
),

-- In a weighted sample, so many obligors count as one.
units as (
    select
        portfolio,
        rater,
        sum(weight_squares) / sum(weighted_obligors) as unit
    from cohorts
    group by portfolio, rater
),

judged as (
    select
        raters.*,
        settings.is_implied,
        settings.has_default_grade,
        not (raters.has_defaults or settings.is_implied)
        and (
            raters.expected_defaults >= 5 * coalesce(units.unit, 1)
            or raters.weak_obligor_years >= 30 * coalesce(units.unit, 1)
        ) as is_silent
    from raters
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
    left join units on raters.portfolio = units.portfolio and raters.rater = units.rater
)

select
    portfolio,
    rater,
    has_defaults,
    expected_defaults,
    weak_obligor_years,
    is_silent,
    case
        when not has_default_grade then 'The scale has no default grade, so no default can be seen.'
        when is_implied then 'Spreads imply no default, so none can be seen.'
        when is_silent then 'The data seem to leave out defaults. The verdict on the data says how to add them.'
    end as note
from judged
