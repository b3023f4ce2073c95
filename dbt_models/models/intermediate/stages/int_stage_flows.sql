select
    portfolio,
    period_end,
    movement,
    from_stage,
    to_stage,
    count(*) as loans,
    sum({{ amount('opening_exposure') }}) as opening_exposure,
    sum({{ amount('closing_exposure') }}) as closing_exposure
from {{ ref('stage_moves') }}
group by portfolio, period_end, movement, from_stage, to_stage
