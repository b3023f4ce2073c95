with settings as (
    select
        settings.*,
        portfolios.as_of
    from {{ source('raw', 'portfolio_settings') }} as settings
    inner join {{ ref('portfolios') }} as portfolios on settings.portfolio = portfolios.portfolio
    where settings.vintage_months is not null
),

followed as (
    select
        ratings.portfolio,
        ratings.rater,
        ratings.entity_id as loan_id,
        settings.vintage_months,
        ratings.rating_date as originated,
        ratings.amount,
        cast(null as date) as seen_late,
        case when ratings.default_date <= settings.as_of then ratings.default_date end as default_date,
        case when ratings.closed <= settings.as_of then ratings.closed end as closed,
        cast(null as string) as fault,
        numbers.segment_number,
        files.source_file,
        ratings.source_row
    from {{ source('raw', 'rating_rows') }} as ratings
    inner join settings on ratings.portfolio = settings.portfolio
    inner join {{ source('raw', 'rating_files') }} as files on ratings.file_id = files.file_id
    left join {{ ref('int_segment_numbers') }} as numbers on ratings.segment_set = numbers.segment_set
    where settings.history = 'loans' and ratings.rating_date <= settings.as_of
    union all
    select
        lives.portfolio,
        lives.rater,
        lives.loan_id,
        settings.vintage_months,
        lives.originated,
        lives.amount,
        case
            when not coalesce(
                {{ is_seen_in_time('lives.originated', 'lives.first_month', 'lives.previous_snapshot') }}, false
            ) then {{ month_end('lives.first_month') }}
        end as seen_late,
        lives.default_date,
        {{ month_end('lives.last_month') }} as closed,
        case
            when lives.originated is null then 'no_origination_date'
            when lives.originated > settings.as_of then 'originated_after_as_of'
            when
                (lives.arrives_in_default and lives.defaulted_before)
                or lives.default_date < {{ month_start(month_of('lives.originated')) }}
                then 'default_before_origination'
            when lives.is_redated then 'origination_date_changes'
        end as fault,
        lives.segment_number,
        lives.source_file,
        lives.source_row
    from {{ ref('int_loan_lives') }} as lives
    inner join settings on lives.portfolio = settings.portfolio
)

select
    portfolio,
    rater,
    loan_id,
    case
        when coalesce(fault = 'origination_date_changes', true)
            then make_date(year(originated), month(originated) - (month(originated) - 1) % vintage_months, 1)
    end as vintage,
    originated,
    amount,
    seen_late,
    default_date,
    closed,
    fault,
    segment_number as segment_set,
    source_file,
    source_row
from followed
