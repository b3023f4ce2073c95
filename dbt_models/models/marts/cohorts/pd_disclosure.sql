{# Each row of the form, with the first and the last of the ranges of int_pd_ranges that it adds up. #}
{% set form = [
    ('0-0.15', 1, 2), ('0-0.10', 1, 1), ('0.10-0.15', 2, 2), ('0.15-0.25', 3, 3), ('0.25-0.50', 4, 4),
    ('0.50-0.75', 5, 5), ('0.75-2.5', 6, 7), ('0.75-1.75', 6, 6), ('1.75-2.5', 7, 7), ('2.5-10', 8, 9),
    ('2.5-5', 8, 8), ('5-10', 9, 9), ('10-100', 10, 12), ('10-20', 10, 10), ('20-30', 11, 11), ('30-100', 12, 12),
    ('100', 13, 13),
] %}

with form as (
    {% for label, first, last in form %}
        select
            '{{ label }}' as pd_range,
            {{ loop.index }} as range_order,
            {{ first }} as first_range,
            {{ last }} as last_range
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

ranges as (
    select * from {{ ref('int_pd_ranges') }}
),

cohorts as (
    select
        ranges.portfolio,
        ranges.rater,
        ranges.cohort_date,
        ranges.end_month,
        max(evidence.note) as why_unseen,
        {{ whole_count('case when ranges.range_number = 0 then ranges.obligors else 0 end') }} as without_pd
    from ranges
    left join {{ ref('default_evidence') }} as evidence
        on ranges.portfolio = evidence.portfolio and ranges.rater = evidence.rater
    where not ranges.is_closing
    group by ranges.portfolio, ranges.rater, ranges.cohort_date, ranges.end_month
),

sums as (
    select
        ranges.portfolio,
        ranges.rater,
        ranges.cohort_date,
        form.pd_range,
        {{ total('case when not ranges.is_closing then ranges.obligors end') }} as obligors,
        {{ total('ranges.defaults') }} as defaults,
        {{ total('case when not ranges.is_closing then ranges.pd_sum end', per='1e15') }} as pd_sum,
        {{ total('case when ranges.is_closing then ranges.exposure end') }} as closing_exposure,
        {{ total('case when ranges.is_closing then ranges.weighted_pd_sum end') }} as weighted_pd_sum
    from ranges
    inner join form on ranges.range_number between form.first_range and form.last_range
    group by ranges.portfolio, ranges.rater, ranges.cohort_date, form.pd_range
),

grid as (
    select
        cohorts.*,
        form.pd_range,
        form.range_order,
        form.first_range = form.last_range and form.first_range not in (3, 4, 5, 13) as is_subrange,
        coalesce(sums.obligors, 0) as obligors,
        case when form.pd_range <> '100' and cohorts.why_unseen is null then coalesce(sums.defaults, 0) end as defaults,
        sums.pd_sum / nullif(sums.obligors, 0) as mean_pd,
        sums.weighted_pd_sum / nullif(sums.closing_exposure, 0) as weighted_pd
    from cohorts
    cross join form
    left join sums
        on
            cohorts.portfolio = sums.portfolio
            and cohorts.rater = sums.rater
            and cohorts.cohort_date = sums.cohort_date
            and form.pd_range = sums.pd_range
),

rates as (
    select
        *,
        defaults / nullif(obligors, 0) as default_rate
    from grid
),

averaged as (
    select
        *,
        count(default_rate) over five_years as historical_years,
        cast(sum({{ in_units('default_rate') }}) over five_years as double) / 1e15 as rate_sum
    from rates
    window five_years as (
        partition by portfolio, rater, pd_range, end_month % 12
        order by end_month range between 48 preceding and current row
    )
)

select
    portfolio,
    rater,
    cohort_date,
    pd_range,
    range_order,
    is_subrange,
    {{ rounded('obligors') }} as obligors,
    {{ rounded('defaults') }} as defaults,
    default_rate,
    mean_pd,
    weighted_pd,
    rate_sum / nullif(historical_years, 0) as historical_default_rate,
    cast(historical_years as integer) as historical_years,
    nullif(concat_ws(
        ' ',
        case
            when pd_range = '100' then 'These were in default already.'
            when why_unseen is not null then why_unseen
            when obligors = 0 then 'No obligor started the year in this range.'
        end,
        case when weighted_pd is null then 'The closing book shows no exposure in this range.' end,
        case
            when without_pd > 0
                then concat('Obligors without a PD are in no range: ', without_pd, '.')
        end
    ), '') as note
from averaged
