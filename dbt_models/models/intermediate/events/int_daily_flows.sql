with raters as (
    select * from {{ ref('int_raters') }}
),

performing_grades as (
    select
        raters.rater_key,
        grades.grade_rank
    from raters
    inner join {{ ref('portfolios') }} as portfolios on raters.portfolio = portfolios.portfolio
    inner join {{ ref('grades') }} as grades on raters.portfolio = grades.portfolio
    where portfolios.history = 'events' and portfolios.is_graded and not grades.is_default
),

spells as {{ read_afresh() }} (
    select
        spells.*,
        {{ add_days('spells.valid_to', 1) }} as left_on
    from {{ ref('int_spells') }} as spells
    inner join performing_grades
        on spells.rater_key = performing_grades.rater_key and spells.grade_rank = performing_grades.grade_rank
),

-- A rank of 0 stands for no performing grade, and -1 for a default.
flows as (
    select
        spells.rater_key,
        spells.left_on as flow_date,
        spells.grade_rank as from_rank,
        case
            when spells.next_default_date = spells.left_on then -1
            else coalesce(successors.grade_rank, 0)
        end as to_rank
    from spells
    left join spells as successors
        on spells.obligor_key = successors.obligor_key and spells.left_on = successors.valid_from
    union all
    select
        rater_key,
        valid_from as flow_date,
        0 as from_rank,
        grade_rank as to_rank
    from spells
),

counted as (
    select
        *,
        count(*) as obligors
    from flows
    group by all
)

select
    raters.portfolio,
    raters.rater,
    counted.flow_date,
    counted.from_rank,
    counted.to_rank,
    counted.obligors
from counted
inner join raters on counted.rater_key = raters.rater_key
