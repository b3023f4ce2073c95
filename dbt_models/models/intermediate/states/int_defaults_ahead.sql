select
    obligors.obligor_key,
    shown.month_number as until_month,
    coalesce(lead(shown.month_number) over newest_first, 0) as from_month,
    min(min(shown.default_date)) over newest_first as default_date
from {{ ref('int_defaults_and_exits') }} as shown
inner join {{ ref('int_raters') }} as raters on shown.portfolio = raters.portfolio and shown.rater = raters.rater
inner join {{ ref('int_obligors') }} as obligors
    on raters.rater_key = obligors.rater_key and shown.entity_id = obligors.entity_id
where shown.default_date is not null
group by obligors.obligor_key, shown.month_number
window newest_first as (partition by obligors.obligor_key order by shown.month_number desc)
