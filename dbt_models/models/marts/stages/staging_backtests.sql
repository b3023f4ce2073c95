{% set ratios = staging_ratios() %}

with members as (
    select * from {{ ref('int_staged_loans') }}
),

rules as (
    select
        'own' as rule,
        0 as place
    {% for ratio in ratios %}
        union all
        select
            '{{ ratio }}' as rule,
            {{ loop.index }} as place
    {% endfor %}
),

judged as (
    select
        members.*,
        rules.rule,
        rules.place = 0 as is_own,
        case when rules.place = 0 then members.is_stage_2 else members.ratios_reached >= rules.place end as is_held
    from members
    inner join rules on rules.place = 0 or members.has_origination_pd
),

counted as (
    select
        portfolio,
        cohort_date,
        rule,
        is_own,
        snapshot_months,
        {% for figure, holds in [
            ('all_loans', 'true'),
            ('defaults', 'has_defaulted'),
            ('stage_2_loans', 'is_held'),
            ('stage_2_defaults', 'is_held and has_defaulted'),
            ('without_pd', 'is_held is null'),
            ('direct_moves', "stage_before_default = '1'"),
            ('through_stage_2', "stage_before_default = '2'"),
            ('returned', 'is_stage_2 and has_returned'),
            ('with_days', 'is_overdue is not null'),
            ('stage_2_with_days', 'is_stage_2 and is_overdue is not null'),
            ('stage_2_current', 'is_stage_2 and not is_in_arrears'),
            ('overdue_in_stage_1', 'is_overdue and not is_stage_2'),
        ] %}
            cast(sum(case when {{ holds }} then loans else 0 end) as bigint) as {{ figure }},
        {% endfor %}
        cast(sum(months_in_stage_2 * loans) as double) as months_in_stage_2
    from judged
    group by portfolio, cohort_date, rule, is_own, snapshot_months
)

select
    portfolio,
    cohort_date,
    rule,
    all_loans as loans,
    defaults,
    stage_2_loans,
    stage_2_defaults,
    cast(stage_2_defaults as double) / nullif(defaults, 0) as capture_rate,
    cast(stage_2_defaults as double) / nullif(stage_2_loans, 0) as hit_rate,
    cast(stage_2_loans as double) / all_loans as stage_2_share,
    case when not is_own then without_pd end as without_pd,
    case when is_own then direct_moves end as direct_moves,
    case when is_own then months_in_stage_2 / nullif(through_stage_2, 0) end as mean_months_in_stage_2,
    case when is_own and snapshot_months <= 6 then cast(returned as double) / nullif(stage_2_loans, 0) end
        as return_rate,
    case when is_own then cast(stage_2_current as double) / nullif(stage_2_with_days, 0) end as not_in_arrears_share,
    case when is_own and with_days > 0 then overdue_in_stage_1 end as overdue_in_stage_1
from counted
where without_pd < all_loans
