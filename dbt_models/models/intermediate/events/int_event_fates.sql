with portfolios as (
    select * from {{ ref('portfolios') }}
    where history = 'events'
)

select
    raters.portfolio,
    'used' as rule,
    count(*) as tally
from {{ ref('int_spells') }} as spells
inner join {{ ref('int_raters') }} as raters on spells.rater_key = raters.rater_key
where spells.is_input_row
group by raters.portfolio
{% set rolled_up = [('rolled_up', 'int_ratings', 'ratings.is_rolled_up')] * has('facilities') %}
{% for rule, relation, condition in [('replaced', 'int_replaced_rows', 'true')] + rolled_up %}
    union all
    select
        ratings.portfolio,
        '{{ rule }}' as rule,
        count(*) as tally
    from {{ ref(relation) }} as ratings
    inner join portfolios on ratings.portfolio = portfolios.portfolio
    where ratings.is_input_row and ratings.effective_date <= portfolios.as_of and {{ condition }}
    group by ratings.portfolio
{% endfor %}
union all
select
    rated_days.portfolio,
    'after_as_of' as rule,
    rated_days.input_rows as tally
from {{ ref('int_rated_days') }} as rated_days
inner join portfolios on rated_days.portfolio = portfolios.portfolio
where rated_days.effective_date > portfolios.as_of
