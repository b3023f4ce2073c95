{% set cohort = 'portfolio, rater, measure, cohort_date, horizon_months' %}

-- An obligor's placement is twice the number on the other side that it beats, plus those that it ties with.
-- Placements are whole numbers, so their sums are exact.
with ranks as (
    select
        *,
        cast(better - better_defaulters as decimal(18, 0)) as better_survivors,
        cast(tied - tied_defaulters as decimal(18, 0)) as tied_survivors,
        cast(2 * (defaults - better_defaulters - tied_defaulters) as decimal(18, 0)) as beyond
    from {{ ref('int_score_ranks') }}
),

sums as (
    select
        {{ cohort }},
        cast(max(obligors) as bigint) as obligors,
        cast(coalesce(max(defaults), 0) as bigint) as defaults,
        cast(max(obligors) - coalesce(max(defaults), 0) as bigint) as survivors,
        sum(tied_defaulters * (2 * better_survivors + tied_survivors)) as placements,
        sum(tied_defaulters * (2 * better_survivors + tied_survivors) * (2 * better_survivors + tied_survivors))
            as defaulter_squares,
        -- Each value adds to the squared placement of every survivor who is better than it, or tied with it.
        sum(
            tied_defaulters * better_survivors * 4 * (beyond + tied_defaulters)
            + tied_defaulters * tied_survivors * (2 * beyond + tied_defaulters)
        ) as survivor_squares
    from ranks
    group by {{ cohort }}
),

{% if has('weights') %}
    weighted_risks as (
        {% for measure, value in [('pd', 'states.pd'), ('score', 'states.score * settings.score_sign')] %}
            select
                windows.portfolio,
                windows.rater,
                '{{ measure }}' as measure,
                windows.cohort_date,
                windows.horizon_months,
                {{ value }} as risk,
                0e0 as other_risk,
                states.weight,
                case when states.next_default_date <= windows.end_date then 1 else 0 end as defaulters,
                case when states.next_default_date <= windows.end_date then 0 else 1 end as survivors
            from {{ ref('int_states') }} as states
            inner join {{ ref('int_recounted_windows') }} as windows
                on states.rater_key = windows.rater_key and states.month_number = windows.start_month
            inner join {{ source('raw', 'portfolio_settings') }} as settings on windows.portfolio = settings.portfolio
            where
                settings.has_weight and windows.is_asked_for and windows.has_defaults
                and states.{{ measure }} is not null and states.grade_rank < settings.default_rank
            {{ 'union all' if not loop.last }}
        {% endfor %}
    ),
{% endif %}

measured as (
    select
        {{ cohort }},
        obligors,
        defaults,
        least(defaults, survivors) as fewer_rows,
        cast(placements as double) / nullif(2 * defaults * survivors, 0) as auc,
        sqrt(
            cast(defaults * defaulter_squares - placements * placements as double)
            / nullif(defaults - 1, 0)
            + cast(survivors * survivor_squares - placements * placements as double)
            / nullif(survivors - 1, 0)
        ) / nullif(2 * defaults * survivors, 0) as auc_se,
        cast(null as double) as weighted_obligors,
        cast(null as double) as weighted_defaults,
        cast(null as double) as effective_defaults,
        cast(null as double) as effective_survivors
    from sums
    {% if has('weights') %}
        union all
        select
            {{ cohort }},
            {{ rounded('weighted_obligors') }} as obligors,
            {{ rounded('weighted_defaults') }} as defaults,
            least(defaulters, survivors) as fewer_rows,
            auc,
            difference_se as auc_se,
            weighted_obligors,
            weighted_defaults,
            coalesce(effective_defaulters, 0) as effective_defaults,
            coalesce(effective_survivors, 0) as effective_survivors
        from ({{ weighted_aucs('weighted_risks', cohort) }}) as by_weight
    {% endif %}
),

cohorts as (
    select
        portfolio,
        rater,
        cohort_date,
        horizon_months,
        sum(coalesce(weighted_obligors, obligors)) as obligors
    from {{ ref('default_counts') }}
    group by portfolio, rater, cohort_date, horizon_months
),

compared as (
    select
        measured.*,
        round(cohorts.obligors - coalesce(measured.weighted_obligors, measured.obligors), 6) as unranked
    from measured
    inner join cohorts
        on
            measured.portfolio = cohorts.portfolio
            and measured.rater = cohorts.rater
            and measured.cohort_date = cohorts.cohort_date
            and measured.horizon_months = cohorts.horizon_months
)

select
    {{ cohort }},
    obligors,
    defaults,
    auc,
    auc_se,
    {{ rounded('unranked') }} as without_value,
    case
        when defaults = 0 then 'No obligor defaulted.'
        when fewer_rows = 0 then 'No obligor survived.'
        when fewer_rows = 1 then 'A standard error needs two defaulters and two survivors.'
        when unranked > 0 then 'Obligors without a value are left out.'
    end as note,
    weighted_obligors,
    weighted_defaults,
    effective_defaults,
    effective_survivors
from compared
