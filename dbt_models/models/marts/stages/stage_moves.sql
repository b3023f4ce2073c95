with years as (
    select * from {{ ref('int_stage_years') }}
),

{% for name, month in [('opening', 'start_month'), ('closing', 'end_month')] %}
    {{ name }} as (
        select
            years.portfolio,
            years.period_end,
            loans.loan_id,
            loans.stage,
            loans.exposure,
            files.source_file,
            loans.source_row
        from {{ ref('int_loan_rows') }} as loans
        inner join years on loans.rater_key = years.rater_key and loans.month_number = years.{{ month }}
        inner join {{ source('raw', 'rating_files') }} as files on loans.file_id = files.file_id
    ),
{% endfor %}

arrivals as (
    select
        *,
        month_number = min(month_number) over (partition by portfolio, loan_id)
        and coalesce({{ is_seen_in_time('originated', 'month_number', 'previous_snapshot') }}, true) as is_new
    from {{ ref('int_loan_changes') }}
    where change = 'arrival'
),

arrived as (
    select
        years.portfolio,
        years.period_end,
        {% for column in ['is_new', 'stage', 'source_file', 'source_row'] %}
            min_by(arrivals.{{ column }}, arrivals.month_number) as {{ column }},
        {% endfor %}
        arrivals.loan_id
    from arrivals
    inner join years
        on
            arrivals.portfolio = years.portfolio
            and arrivals.month_number between years.start_month + 1 and years.end_month
    group by years.portfolio, years.period_end, arrivals.loan_id
)

select
    coalesce(closing.portfolio, opening.portfolio) as portfolio,
    coalesce(closing.period_end, opening.period_end) as period_end,
    coalesce(closing.loan_id, opening.loan_id) as loan_id,
    case
        when closing.loan_id is null then 'derecognised'
        when opening.loan_id is not null then 'held'
        when arrived.is_new then 'new'
        else 'not_new'
    end as movement,
    coalesce(opening.stage, arrived.stage) as from_stage,
    closing.stage as to_stage,
    opening.exposure as opening_exposure,
    closing.exposure as closing_exposure,
    coalesce(opening.source_file, arrived.source_file) as start_file,
    coalesce(opening.source_row, arrived.source_row) as start_row,
    closing.source_file as end_file,
    closing.source_row as end_row
from closing
full outer join opening
    on
        closing.portfolio = opening.portfolio
        and closing.period_end = opening.period_end
        and closing.loan_id = opening.loan_id
left join arrived
    on
        closing.portfolio = arrived.portfolio
        and closing.period_end = arrived.period_end
        and closing.loan_id = arrived.loan_id
