with snapshots as (
    select
        calendar.*,
        settings.has_stages,
        watermarks.first_month,
        lead(calendar.month_number) over (partition by calendar.rater_key order by calendar.month_number)
            as next_snapshot
    from {{ ref('int_calendar') }} as calendar
    inner join {{ source('raw', 'portfolio_settings') }} as settings on calendar.portfolio = settings.portfolio
    inner join {{ ref('int_watermarks') }} as watermarks on calendar.portfolio = watermarks.portfolio
    where calendar.is_snapshot and (settings.has_stages or settings.vintage_months is not null)
),

needed_days as (
    select distinct
        snapshots.portfolio,
        snapshots.rater,
        snapshots.rater_key,
        snapshots.month_number,
        snapshots.previous_snapshot,
        snapshots.next_snapshot,
        rated_days.rating_date
    from {{ ref('int_rated_days') }} as rated_days
    inner join snapshots
        on
            rated_days.portfolio = snapshots.portfolio
            and rated_days.rater = snapshots.rater
            and rated_days.effective_date = snapshots.month_end
    where
        coalesce(snapshots.next_snapshot, snapshots.month_number) >= snapshots.first_month
        or (snapshots.has_stages and snapshots.is_period_end and snapshots.month_number + 12 >= snapshots.first_month)
),

ranked as (
    select
        ratings.*,
        needed_days.rater_key,
        needed_days.month_number,
        needed_days.previous_snapshot,
        needed_days.next_snapshot,
        row_number() over (
            partition by needed_days.rater_key, ratings.entity_id, ratings.loan, needed_days.month_number
            order by ratings.rating_date desc, ratings.row_id desc
        ) as place
    from {{ ref('stg_rating_rows') }} as ratings
    inner join needed_days
        on
            ratings.portfolio = needed_days.portfolio
            and ratings.rater = needed_days.rater
            and ratings.rating_date = needed_days.rating_date
)

select
    rater_key,
    entity_id,
    concat_ws('|', entity_id, loan) as loan_id,
    month_number,
    previous_snapshot,
    next_snapshot,
    originated,
    amount,
    coalesce(stage, 'none') as stage,
    exposure,
    grade_rank,
    pd,
    pd_at_origination,
    days_past_due,
    segment_set,
    file_id,
    source_row
from ranked
-- A loan that has lost its rating is still on the books if it has a stage.
where place = 1 and (grade_rank is not null or stage is not null)
