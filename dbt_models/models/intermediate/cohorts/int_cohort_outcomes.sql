with states as {{ read_afresh() }} (
    select * from {{ ref('int_states') }}
),

windows as (
    select * from {{ ref('int_recounted_windows') }}
    where is_asked_for
),

exits as (
    select * from {{ ref('int_exits') }}
),

-- Obligors times cohorts times horizons: counted as it streams, and never stored.
followed as (
    select
        starts.rater_key,
        starts.segment_number,
        starts.is_stale,
        {{ 'starts.is_excluded' if has('exclusions') else 'false' }} as is_excluded,
        starts.is_left_out,
        windows.start_month,
        windows.end_month,
        starts.grade_rank as from_rank,
        ends.grade_rank as to_rank,
        exits.exit_reason,
        coalesce(starts.next_default_date <= windows.end_date, false) as has_defaulted,
        {{ weight_of('starts') }} as weight,
        case when starts.exposure >= 0 then starts.exposure end as known_exposure
    from states as starts
    inner join windows
        on starts.rater_key = windows.rater_key and starts.month_number = windows.start_month
    left join states as ends
        on starts.obligor_key = ends.obligor_key and windows.end_month = ends.month_number
    left join exits
        on
            starts.obligor_key = exits.obligor_key
            and windows.end_date >= exits.exit_date
            and windows.end_date < coalesce(exits.next_date, date '9999-12-31')
),

sides as (
    select true as has_defaulted
    union all
    select false as has_defaulted
),

counted as (
    select
        rater_key,
        start_month,
        end_month,
        segment_number,
        is_stale,
        is_excluded,
        is_left_out,
        from_rank,
        to_rank,
        exit_reason,
        has_defaulted,
        weight,
        count(*) as obligors,
        count(known_exposure) as with_exposure,
        sum({{ amount('known_exposure') }}) as exposure
    from followed
    group by all
    {% if has('counts') %}
        union all
        select
            windows.rater_key,
            windows.start_month,
            windows.end_month,
            counts.segment_number,
            false as is_stale,
            false as is_excluded,
            false as is_left_out,
            counts.grade_rank as from_rank,
            counts.to_rank,
            counts.exit_reason,
            sides.has_defaulted,
            null as weight,
            case when sides.has_defaulted then counts.new_defaults else counts.obligors - counts.new_defaults end
                as obligors,
            case when counts.exposure >= 0 then counts.obligors else 0 end as with_exposure,
            case when counts.exposure >= 0 then {{ amount('counts.exposure') }} end as exposure
        from {{ ref('int_counted_grades') }} as counts
        inner join windows
            on
                counts.portfolio = windows.portfolio
                and counts.rater = windows.rater
                and counts.effective_date = windows.cohort_date
        cross join sides
        where counts.rule = 'used'
    {% endif %}
)

select
    windows.portfolio,
    windows.rater,
    counted.segment_number,
    counted.is_stale,
    counted.is_excluded,
    counted.is_left_out,
    windows.cohort_date,
    windows.horizon_months,
    windows.end_month,
    windows.is_end_seen,
    windows.has_moves,
    windows.has_defaults,
    counted.from_rank,
    counted.to_rank,
    counted.exit_reason,
    counted.has_defaulted,
    counted.weight,
    counted.obligors,
    counted.with_exposure,
    counted.exposure
from counted
inner join windows
    on
        counted.rater_key = windows.rater_key
        and counted.start_month = windows.start_month
        and counted.end_month = windows.end_month
where counted.obligors > 0
