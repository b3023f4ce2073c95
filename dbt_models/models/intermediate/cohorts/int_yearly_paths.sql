{# The window would have to carry even a constant. #}
{% set weight = 'weight,' if has('weights') else '' %}

with states as (
    select * from {{ ref('int_states') }}
),

period_ends as (
    select calendar.*
    from {{ ref('int_calendar') }} as calendar
    inner join {{ ref('int_watermarks') }} as watermarks on calendar.portfolio = watermarks.portfolio
    where calendar.is_period_end and {{ shares_an_anniversary('calendar.month_number', 'watermarks') }}
),

-- A month and a rank travel as one number. The window is far quicker on columns than on expressions.
coded as (
    select
        states.rater_key,
        states.obligor_key,
        states.next_default_date,
        {{ weight }}
        states.month_number % 12 as month_of_year,
        states.month_number * 1000 + states.grade_rank as own_state
    from states
    inner join period_ends
        on states.rater_key = period_ends.rater_key and states.month_number = period_ends.month_number
),

-- An obligor's states at one month of the year, latest first.
sequenced as (
    select
        rater_key,
        obligor_key,
        next_default_date,
        {{ weight }}
        own_state % 1000 as grade_rank,
        {{ whole_part('own_state', 1000) }} as month_number,
        lag(own_state) over latest_first as next_state,
        lead(own_state) over latest_first as last_state,
        lead(own_state, 2) over latest_first as second_last_state,
        first_value(own_state) over latest_first as final_state,
        row_number() over latest_first as place
    from coded
    window latest_first as (partition by obligor_key, month_of_year order by own_state desc)
),

neighbours as (
    select
        rater_key,
        obligor_key,
        month_number,
        grade_rank,
        next_default_date,
        {{ weight }}
        next_state - month_number * 1000 as next_state,
        last_state - (month_number - 24) * 1000 as last_state,
        second_last_state - (month_number - 24) * 1000 as second_last_state,
        {{ whole_part('final_state', 1000) }} - month_number as months_to_last,
        12 * place - 12 as months_without_gap
    from sequenced
),

-- Only the few states with a gap ahead of them keep their obligor, so the second sort is short.
paths as (
    select
        rater_key,
        month_number,
        grade_rank,
        case when next_state between 12000 and 12999 then next_state - 12000 end as rank_year_after,
        case when last_state between 12000 and 12999 then last_state - 12000 end as rank_year_before,
        case
            when last_state between 0 and 999 then last_state
            when second_last_state between 0 and 999 then second_last_state
        end as rank_two_years_before,
        {{ whole_part(month_of('next_default_date') ~ ' - month_number + 11', 12) }} as default_year,
        case when months_to_last > months_without_gap then obligor_key end as broken_key,
        months_to_last,
        {{ weight }}
        count(*) as obligors
    from neighbours
    group by all
),

followed as (
    select
        *,
        case
            when broken_key is null then months_to_last
            else min(case when rank_year_after is null then month_number end) over (
                partition by broken_key, month_number % 12
                order by month_number desc
                rows between unbounded preceding and current row
            ) - month_number
        end as months_rated
    from paths
),

counted as (
    select
        rater_key,
        month_number,
        grade_rank,
        rank_year_after,
        rank_year_before,
        rank_two_years_before,
        default_year,
        months_rated,
        {{ weight }}
        cast(sum(obligors) as bigint) as obligors
    from followed
    group by all
)

select
    period_ends.portfolio,
    period_ends.rater,
    counted.month_number,
    counted.grade_rank,
    counted.rank_year_after,
    counted.rank_year_before,
    counted.rank_two_years_before,
    counted.default_year,
    {{ whole_part('counted.months_rated', 12) }} + 1 as unrated_year,
    {{ weight_of('counted') }} as weight,
    counted.obligors
from counted
inner join period_ends on counted.rater_key = period_ends.rater_key and counted.month_number = period_ends.month_number
