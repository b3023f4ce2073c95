select
    moves.portfolio,
    moves.period_end,
    moves.movement,
    moves.from_stage,
    moves.to_stage,
    count(*) as loans,
    sum({{ amount('moves.opening_exposure') }}) as opening_exposure,
    sum({{ amount('moves.closing_exposure') }}) as closing_exposure
from {{ ref('stage_moves') }} as moves
where
    exists (
        select 1 from {{ ref('int_stage_years') }} as years
        where moves.portfolio = years.portfolio and moves.period_end = years.period_end
    )
group by all
