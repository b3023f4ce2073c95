select
    months.portfolio,
    months.month_number
from {{ ref('int_month_digests') }} as months
inner join {{ ref('int_watermarks') }} as watermarks on months.portfolio = watermarks.portfolio
where {{ shares_an_anniversary('months.month_number', 'watermarks') }}
{% for cohorts, month in [
    (ref('int_recounted_windows'), 'start_month'),
    (ref('int_paired_cohorts'), 'start_month'),
    (ref('int_yearly_cohorts'), 'month_number'),
    (ref('int_open_year_ends'), 'month_number'),
    (ref('int_book_months'), 'month_number'),
] %}
    union distinct
    select
        portfolio,
        {{ month }} as month_number
    from {{ cohorts }}
{% endfor %}
