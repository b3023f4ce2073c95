{% set cohort = 'rater_key, measure, other_key, other_measure, cohort_date' %}

-- A placement is twice the number on one side who rank better, plus those who tie. It is whole, so sums are exact.
with placed as (
    select
        *,
        {% for side in ['survivors', 'defaulters'] %}
            {% for risk in ['risk', 'other_risk'] %}
                cast(
                    2 * sum({{ side }}) over (partition by {{ cohort }} order by {{ risk }})
                    - sum({{ side }}) over (partition by {{ cohort }}, {{ risk }}) as decimal(12, 0)
                ) as {{ side }}_under_{{ risk }},
            {% endfor %}
        {% endfor %}
        cast(defaulters as decimal(10, 0)) as bad,
        cast(survivors as decimal(10, 0)) as good
    from {{ ref('int_paired_risks') }}
    where weight is null
),

gaps as (
    select
        *,
        cast(survivors_under_risk - survivors_under_other_risk as decimal(20, 0)) as bad_gap,
        cast(defaulters_under_risk - defaulters_under_other_risk as decimal(20, 0)) as good_gap
    from placed
),

sums as (
    select
        {{ cohort }},
        horizon_months,
        cast(sum(bad) as bigint) as defaults,
        cast(sum(good) as bigint) as survivors,
        sum(bad * cast(survivors_under_risk as decimal(20, 0))) as placements,
        sum(bad * bad_gap) as gap,
        sum(bad * bad_gap * bad_gap) as bad_squares,
        sum(good * good_gap * good_gap) as good_squares
    from gaps
    group by all
),

measured as (
    select
        {{ cohort }},
        horizon_months,
        defaults + survivors as obligors,
        defaults,
        cast(placements as double) / nullif(2 * defaults * survivors, 0) as auc,
        cast(placements - gap as double) / nullif(2 * defaults * survivors, 0) as other_auc,
        sqrt(
            cast(defaults * bad_squares - gap * gap as double) / nullif(defaults - 1, 0)
            + cast(survivors * good_squares - gap * gap as double) / nullif(survivors - 1, 0)
        ) / nullif(2 * defaults * survivors, 0) as difference_se
    from sums
    {% if has('weights') %}
        union all
        select
            {{ cohort }},
            horizon_months,
            {{ rounded('weighted_obligors') }} as obligors,
            {{ rounded('weighted_defaults') }} as defaults,
            auc,
            other_auc,
            difference_se
        from ({{ weighted_aucs(ref('int_paired_risks'), cohort ~ ', horizon_months') }}) as by_weight
    {% endif %}
)

select
    pairs.portfolio,
    pairs.rater,
    pairs.measure,
    pairs.other_portfolio,
    pairs.other_rater,
    pairs.other_measure,
    measured.cohort_date,
    measured.horizon_months,
    measured.obligors,
    measured.defaults,
    measured.auc,
    measured.other_auc,
    measured.difference_se
from measured
inner join {{ ref('int_ranking_pairs') }} as pairs
    on
        measured.rater_key = pairs.rater_key
        and measured.measure = pairs.measure
        and measured.other_key = pairs.other_key
        and measured.other_measure = pairs.other_measure
