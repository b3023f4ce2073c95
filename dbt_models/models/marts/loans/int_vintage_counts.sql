with aged as (
    select
        loans.portfolio,
        loans.rater,
        loans.segment_set,
        loans.vintage,
        loans.fault,
        {{ month_of('loans.originated') }} as month_made,
        {{ month_of('loans.seen_late') }} as late_month,
        {{ month_of('loans.default_date') }} as default_month,
        {{ month_of('loans.closed') }} as closed_month,
        count(*) as loans,
        sum({{ amount('loans.amount') }}) as amount,
        count(loans.amount) as with_amount,
        min(case when loans.fault is not null then loans.loan_id end) as faulty_loan
    from {{ ref('loans') }} as loans
    group by all
),

-- A loan is at risk from its origination, or after it is first seen, until it defaults, closes or the data end.
spans as (
    select
        aged.*,
        aged.late_month is null as is_new,
        coalesce(aged.late_month + 1, aged.month_made) - aged.month_made as first_age,
        least(
            coalesce(aged.default_month, aged.closed_month),
            {{ last_whole_month('portfolios.followed_to') }}
        ) - aged.month_made as last_age,
        coalesce(aged.default_month <= {{ last_whole_month('portfolios.followed_to') }}, false) as has_defaulted
    from aged
    inner join {{ ref('portfolios') }} as portfolios on aged.portfolio = portfolios.portfolio
),

-- Each span is counted at its first age, and again at its last.
ends as (
    {% for age, is_start in [('first_age', 'true'), ('last_age', 'false')] %}
        select
            portfolio,
            rater,
            segment_set,
            vintage,
            fault,
            case when vintage is not null then {{ age }} end as months_on_book,
            {% for figure, value, holds in [
                ('all_loans', 'loans', is_start),
                ('loans', 'loans', is_start ~ ' and is_new'),
                ('amount', 'amount', is_start ~ ' and is_new'),
                ('with_amount', 'with_amount', is_start ~ ' and is_new'),
                ('arrivals', 'loans', is_start ~ ' and first_age <= last_age'),
                ('departures', 'loans', 'not ' ~ is_start ~ ' and first_age <= last_age'),
                ('defaults_at_risk', 'loans', 'not ' ~ is_start ~ ' and first_age <= last_age and has_defaulted'),
                ('defaults', 'loans', 'not ' ~ is_start ~ ' and is_new and has_defaulted'),
                ('defaulted_amount', 'amount', 'not ' ~ is_start ~ ' and is_new and has_defaulted'),
            ] %}
                coalesce(sum(case when {{ holds }} then {{ value }} end), 0) as {{ figure }},
            {% endfor %}
            max(month_made) as last_month_made,
            min(faulty_loan) as faulty_loan
        from spans
        group by all
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

cut as (
    select
        ends.*,
        cast(null as string) as segment_type,
        cast(null as string) as segment
    from ends
    union all
    select
        ends.*,
        segments.segment_type,
        segments.segment
    from ends
    inner join {{ ref('segment_sets') }} as segments
        on ends.portfolio = segments.portfolio and ends.segment_set = segments.segment_set
)

select
    portfolio,
    rater,
    segment_type,
    segment,
    vintage,
    cast(months_on_book as integer) as months_on_book,
    fault,
    min(faulty_loan) as faulty_loan,
    max(last_month_made) as last_month_made,
    {% for figure in ['all_loans', 'loans', 'with_amount', 'arrivals', 'departures', 'defaults_at_risk', 'defaults'] %}
        cast(sum({{ figure }}) as bigint) as {{ figure }},
    {% endfor %}
    cast(sum(amount) as double) as amount,
    cast(sum(defaulted_amount) as double) as defaulted_amount
from cut
group by portfolio, rater, segment_type, segment, vintage, months_on_book, fault
