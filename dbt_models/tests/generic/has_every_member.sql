{# Intake types the drivers of only some files, so this holds its choice against the cohorts. #}
{% test has_every_member(model) %}

select
    states.rater_key,
    states.month_number
from {{ ref('int_states') }} as states
inner join {{ ref('int_yearly_cohorts') }} as cohorts
    on states.rater_key = cohorts.rater_key and states.month_number = cohorts.month_number
inner join {{ source('raw', 'portfolio_settings') }} as settings on cohorts.portfolio = settings.portfolio
left join {{ model }} as members
    on states.obligor_key = members.obligor_key and states.month_number = members.month_number
where settings.has_drivers and states.grade_rank < settings.default_rank and members.numbers is null

{% endtest %}
