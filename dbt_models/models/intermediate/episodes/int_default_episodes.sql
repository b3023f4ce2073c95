with flagged_obligors as (
    select distinct
        portfolio,
        entity_id
    from {{ source('raw', 'rating_rows') }}
    where in_default
),

-- An obligor is in default on a day if any of its rows of that day says so.
flag_days as (
    select
        ratings.portfolio,
        ratings.entity_id,
        least(ratings.rating_date, ratings.effective_date) as flag_date,
        min(case when ratings.in_default then ratings.row_id end) as flagged_row_id,
        min(ratings.row_id) as first_row_id
    from {{ ref('stg_rating_rows') }} as ratings
    inner join flagged_obligors
        on ratings.portfolio = flagged_obligors.portfolio and ratings.entity_id = flagged_obligors.entity_id
    where ratings.in_default is not null
    group by ratings.portfolio, ratings.entity_id, least(ratings.rating_date, ratings.effective_date)
),

flag_runs as (
    select
        *,
        lead(flagged_row_id) over newest_first is null as starts_a_run,
        {{ last_known('case when flagged_row_id is null then flag_date end') }} over newest_first as cleared_on,
        {{ last_known('case when flagged_row_id is null then first_row_id end') }} over newest_first as cleared_row_id
    from flag_days
    window newest_first as (partition by portfolio, entity_id order by flag_date desc)
)

select
    portfolio,
    entity_id,
    flag_date as default_date,
    cleared_on as cured_date,
    true as lasts_until_cure,
    flagged_row_id as row_id,
    cleared_row_id as cure_row_id
from flag_runs
where flagged_row_id is not null and starts_a_run
union all
select
    portfolio,
    entity_id,
    default_date,
    null as cured_date,
    false as lasts_until_cure,
    min(row_id) as row_id,
    null as cure_row_id
from {{ source('raw', 'rating_rows') }}
where
    default_date is not null
    -- On a tape, defaults_later says all that a cohort needs.
    and portfolio not in (
        select tapes.portfolio from {{ source('raw', 'portfolio_settings') }} as tapes
        where tapes.history = 'loans'
    )
group by portfolio, entity_id, default_date
union all
select
    portfolio,
    entity_id,
    default_date,
    cured_date,
    lasts_until_cure,
    row_id,
    row_id as cure_row_id
from {{ source('raw', 'register_rows') }}
