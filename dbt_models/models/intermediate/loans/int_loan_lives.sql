with settings as (
    select
        settings.*,
        portfolios.as_of,
        portfolios.followed_to
    from {{ source('raw', 'portfolio_settings') }} as settings
    inner join {{ ref('portfolios') }} as portfolios on settings.portfolio = portfolios.portfolio
    where settings.vintage_months is not null
),

lives as (
    select
        changes.portfolio,
        changes.rater,
        changes.loan_id,
        changes.entity_id,
        min(changes.month_number) as first_month,
        {% for column in ['previous_snapshot', 'amount', 'segment_number', 'source_file', 'source_row'] %}
            {{ arg_min('changes.' ~ column, 'changes.month_number') }} as {{ column }},
        {% endfor %}
        {{ arg_min('changes.originated', 'case when changes.originated is not null then changes.month_number end') }}
            as originated,
        min(changes.originated) <> max(changes.originated) as is_redated,
        {{ arg_min("case when changes.change = 'exit' then changes.seen_month end", '-changes.month_number') }}
            as last_month
    from {{ ref('int_loan_changes') }} as changes
    inner join settings on changes.portfolio = settings.portfolio
    group by changes.portfolio, changes.rater, changes.loan_id, changes.entity_id
),

-- A snapshot shows a default at its period's end. A register or a column of dates has the very day.
defaults as (
    select
        portfolio,
        rater,
        entity_id,
        month_number,
        default_date
    from {{ ref('int_defaults_and_exits') }}
    where default_date is not null and portfolio in (select lives.portfolio from lives)
    {% if has('episodes') %}
        union all
        select
            portfolio,
            rater,
            entity_id,
            {{ month_of('effective_date') }} as month_number,
            rating_date as default_date
        from {{ ref('int_default_marks') }}
        where is_default
    {% endif %}
),

-- An obligor who still has another loan can default long after this one was repaid.
last_loans as (
    select
        *,
        last_month = max(coalesce(last_month, 9999 * 12)) over (partition by portfolio, rater, entity_id) as is_last
    from lives
),

outcomes as (
    select
        loans.portfolio,
        loans.rater,
        loans.loan_id,
        min(case when defaults.month_number >= loans.first_month then defaults.default_date end) as default_date,
        bool_or(defaults.month_number = loans.first_month) as arrives_in_default,
        bool_or(defaults.default_date < {{ month_start(month_of('loans.originated')) }}) as defaulted_before
    from last_loans as loans
    inner join settings on loans.portfolio = settings.portfolio
    inner join defaults
        on
            loans.portfolio = defaults.portfolio
            and loans.rater = defaults.rater
            and loans.entity_id = defaults.entity_id
    where
        defaults.default_date <= settings.followed_to
        and coalesce(loans.is_last or defaults.month_number <= loans.last_month + settings.snapshot_months, true)
    group by loans.portfolio, loans.rater, loans.loan_id
)

select
    lives.*,
    outcomes.default_date,
    outcomes.arrives_in_default,
    outcomes.defaulted_before
from lives
left join outcomes
    on lives.portfolio = outcomes.portfolio and lives.rater = outcomes.rater and lives.loan_id = outcomes.loan_id
