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
)

select
    pairs.portfolio,
    pairs.rater,
    pairs.measure,
    pairs.other_portfolio,
    pairs.other_rater,
    pairs.other_measure,
    sums.cohort_date,
    sums.horizon_months,
    sums.defaults + sums.survivors as obligors,
    sums.defaults,
    cast(sums.placements as double) / nullif(2 * sums.defaults * sums.survivors, 0) as auc,
    cast(sums.placements - sums.gap as double) / nullif(2 * sums.defaults * sums.survivors, 0) as other_auc,
    sqrt(
        cast(sums.defaults * sums.bad_squares - sums.gap * sums.gap as double) / nullif(sums.defaults - 1, 0)
        + cast(sums.survivors * sums.good_squares - sums.gap * sums.gap as double) / nullif(sums.survivors - 1, 0)
    ) / nullif(2 * sums.defaults * sums.survivors, 0) as difference_se
from sums
inner join {{ ref('int_ranking_pairs') }} as pairs
    on
        sums.rater_key = pairs.rater_key
        and sums.measure = pairs.measure
        and sums.other_key = pairs.other_key
        and sums.other_measure = pairs.other_measure
