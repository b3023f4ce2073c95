{% if portfolio.is_counted %}
select
    count(*),
    sum(obligors),
    sum(coalesce(defaults, if(to_rank > {{ performing }}, obligors, 0))) filter (grade_rank <= {{ performing }}),
    min(rating_date),
    max(rating_date),
    weighted_avg(pd, obligors),
    count(distinct rater)
from raw.count_rows
{% else %}
with ratings as (
    select
        *,
        {{ "weight" if portfolio.columns.weight else 1 }} as stands_for,
        coalesce(is_default or in_default or defaults_later or default_date is not null, false)
        or entity_id in (select entity_id from raw.register_rows) as has_defaulted
    from raw.rating_rows
)

select
    count(*) filter (is_extra is not true),
    {% if portfolio.is_sample %}
    sum(stands_for),
    sum(stands_for) filter (has_defaulted),
    {% else %}
    count(distinct entity_id),
    count(distinct entity_id) filter (has_defaulted),
    {% endif %}
    min(rating_date),
    max(rating_date),
    weighted_avg(case when not coalesce(is_default or in_default, false) then pd end, stands_for),
    count(distinct rater)
from ratings
{% endif %}
