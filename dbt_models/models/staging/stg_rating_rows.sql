with ratings as (
    select * from {{ source('raw', 'rating_rows') }}
),

settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
),

dated as (
    select
        ratings.*,
        settings.history,
        settings.snapshot_months,
        settings.default_rank,
        settings.roll_up,
        settings.has_drivers,
        settings.default_lgd,
        least(ratings.until_date, {{ add_months('ratings.rating_date', 'settings.max_age_months') }}) as last_day_held,
        case
            when ratings.date_months is null then {{ effective_date('ratings.rating_date', 'settings') }}
            -- A spell from 2010 until 2012 lasts three whole years.
            else make_date(year(ratings.rating_date), month(ratings.rating_date) - ratings.date_months + 1, 1)
        end as effective_date
    from ratings
    inner join settings on ratings.portfolio = settings.portfolio
)

select
    -- Only a row that is flagged as in default can lack a label and still be accepted without a grade.
    {{ rating_columns('dated', {
        'driver_row_id': 'case when has_drivers then row_id end',
        'lgd': 'coalesce(lgd, default_lgd)',
        'grade_rank': 'case when in_default and label is null then default_rank else grade_rank end',
        'is_default': 'case when in_default and label is null then true else is_default end',
        'lapses_after': "case when history = 'events' then last_day_held else effective_date end",
        'stands_until': stands_until('last_day_held'),
        'followed_at_once_by': 'case when until_date = last_day_held and year(until_date) < 9999 then '
            ~ month_end(month_of('until_date') ~ ' + until_months') ~ ' end',
        'is_input_row': 'not coalesce(is_extra, false)',
    }) }},
    {% for column in loan_contents() %}
        dated.{{ column }},
    {% endfor %}
    dated.defaults_later,
    dated.history,
    dated.roll_up
from dated
