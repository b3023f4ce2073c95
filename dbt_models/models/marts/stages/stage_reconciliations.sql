{% set lines = [
    'opening', 'transfers_in', 'transfers_out', 'new_lending', 'derecognised', 'other_change', 'closing',
] %}

with flows as (
    select * from {{ ref('int_stage_flows') }}
),

-- The two ends are summed from the snapshots themselves, so that the test of this table can fail.
entries as (
    {% for line, month in [('opening', 'start_month'), ('closing', 'end_month')] %}
        select
            years.portfolio,
            years.period_end,
            loans.stage,
            '{{ line }}' as line,
            sum({{ amount('loans.exposure') }}) as exposure
        from {{ ref('int_loan_rows') }} as loans
        inner join {{ ref('int_stage_years') }} as years
            on loans.rater_key = years.rater_key and loans.month_number = years.{{ month }}
        group by years.portfolio, years.period_end, loans.stage
        union all
    {% endfor %}
    {% for line, stage, exposure, condition in [
        ('transfers_in', 'to_stage', 'closing_exposure', 'from_stage <> to_stage'),
        ('transfers_out', 'from_stage', 'closing_exposure', 'from_stage <> to_stage'),
        ('new_lending', 'from_stage', 'closing_exposure', "movement = 'new'"),
        ('derecognised', 'from_stage', 'opening_exposure', "movement = 'derecognised'"),
        ('other_change', 'from_stage', 'closing_exposure', "movement in ('held', 'not_new')"),
        ('other_change', 'from_stage', '-opening_exposure', "movement = 'held'"),
    ] %}
        select
            portfolio,
            period_end,
            {{ stage }} as stage,
            '{{ line }}' as line,
            {{ exposure }} as exposure
        from flows
        where {{ condition }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    portfolio,
    period_end,
    {% for line in lines %}
        cast(coalesce(sum(case when line = '{{ line }}' then exposure end), 0) as double) as {{ line }},
    {% endfor %}
    stage
from entries
where exposure is not null
group by portfolio, period_end, stage
