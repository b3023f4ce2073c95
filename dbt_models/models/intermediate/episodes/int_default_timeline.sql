with episodes as (
    select * from {{ ref('int_default_episodes') }}
),

ratings as (
    select ratings.*
    from {{ ref('int_episode_rows') }} as ratings
    inner join {{ ref('portfolios') }} as portfolios on ratings.portfolio = portfolios.portfolio
    where not ratings.is_rolled_up and ratings.effective_date <= portfolios.as_of
),

rated as (
    select distinct
        portfolio,
        rater,
        entity_id
    from ratings
),

rated_episodes as (
    select
        episodes.*,
        rated.rater
    from episodes
    inner join rated on episodes.portfolio = rated.portfolio and episodes.entity_id = rated.entity_id
),

steps as (
    {% for step, day, row_id, opens, relation in [
        ('1 default', 'default_date', 'row_id', 'cast(lasts_until_cure as integer)', 'rated_episodes'),
        ('2 cure', 'cured_date', 'cure_row_id', -1, 'rated_episodes'),
        ('3 rating', 'least(rating_date, effective_date)', 'row_id', 0, 'ratings'),
    ] %}
        select
            portfolio,
            rater,
            entity_id,
            '{{ step.split()[1] }}' as step,
            {{ step.split()[0] }} as step_order,
            {{ day }} as step_date,
            {{ row_id }} as row_id,
            {{ opens }} as opens
        from {{ relation }}
        where {{ day }} is not null
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    *,
    -- A default that no cure will end still outweighs the ratings of its own day.
    coalesce(
        sum(opens) over so_far > 0
        or max(case when step = 'default' and opens = 0 then step_date end) over so_far = step_date,
        false
    ) as is_in_default,
    {{ last_known("case when step = 'rating' then row_id end") }} over so_far as last_row_id,
    min(case when step = 'rating' then row_id end) over (partition by portfolio, rater, entity_id) as any_row_id,
    bool_or(step = 'rating') over (partition by portfolio, rater, entity_id, step_date) as is_rated_that_day
from steps
window so_far as (
    partition by portfolio, rater, entity_id
    order by step_date, step_order, row_id
    rows between unbounded preceding and current row
)
