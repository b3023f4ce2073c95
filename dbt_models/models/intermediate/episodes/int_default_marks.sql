with timeline as (
    select * from {{ ref('int_default_timeline') }}
    where step = 'default' or (step = 'cure' and not is_in_default and not is_rated_that_day)
),

places as (
    {% for relation in [ref('int_episode_rows'), source('raw', 'register_rows')] %}
        select
            row_id,
            file_id,
            source_row
        from {{ relation }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

steps as (
    select
        timeline.*,
        places.file_id,
        places.source_row,
        settings.history,
        settings.snapshot_months,
        settings.default_rank,
        {{ add_months('timeline.step_date', 'settings.max_age_months') }} as ages_after,
        {{ counts_from('timeline.step_date', 'settings') }} as step_effective_date
    from timeline
    inner join places on timeline.row_id = places.row_id
    inner join {{ source('raw', 'portfolio_settings') }} as settings on timeline.portfolio = settings.portfolio
),

marks as (
    select
        {{ rating_columns('latest', {
            'row_id': 'row_number() over (order by steps.step_order, steps.row_id, steps.rater, steps.entity_id)',
            'file_id': 'steps.file_id',
            'source_row': 'steps.source_row',
            'rating_date': 'steps.step_date',
            'effective_date': 'steps.step_effective_date',
            'label': "concat('[', steps.step, ']')",
        }) }},
        steps.step as mark,
        steps.history,
        steps.snapshot_months,
        steps.default_rank,
        steps.ages_after,
        steps.step = 'cure'
        and steps.last_row_id is not null
        and coalesce(latest.lapses_after >= steps.step_effective_date, true) as brings_back
    from steps
    inner join {{ ref('int_episode_rows') }} as latest on coalesce(steps.last_row_id, steps.any_row_id) = latest.row_id
    inner join {{ ref('int_raters') }} as raters on steps.portfolio = raters.portfolio and steps.rater = raters.rater
    -- A mark never lengthens a history, and no cure outweighs a default grade.
    where
        steps.step_effective_date >= raters.first_date
        and not (steps.step = 'cure' and steps.last_row_id is not null and latest.is_default)
),

held as (
    select
        *,
        case
            when history <> 'events' then effective_date
            when brings_back then lapses_after
            else ages_after
        end as last_day_held
    from marks
)

select
    {{ rating_columns('held', {
        'grade_rank': "case when mark = 'default' then default_rank when brings_back then grade_rank end",
        'is_default': "mark = 'default'",
        'exit_reason': 'case when brings_back then exit_reason end',
        'pd': 'case when brings_back then pd end',
        'score': 'case when brings_back then score end',
        'rank_before_override': 'case when brings_back then rank_before_override end',
        'lapses_after': 'last_day_held',
        'stands_until': stands_until('last_day_held'),
        'followed_at_once_by': 'case when brings_back then followed_at_once_by end',
        'is_input_row': 'false',
    }) }},
    held.mark
from held
