select
    ratings.*,
    case
        when ratings.is_rolled_up or replaced.row_id is not null then null
        {% if has('events') %}
            when portfolios.history = 'events' then spells.valid_to
        {% endif %}
        when {{ known_from('ratings', 'portfolios') }} <= portfolios.as_of then ratings.effective_date
    end as valid_to,
    {{ known_from('ratings', 'portfolios') }} <= portfolios.followed_to as is_known
from {{ ref('int_ratings') }} as ratings
inner join {{ ref('portfolios') }} as portfolios on ratings.portfolio = portfolios.portfolio
left join {{ ref('int_replaced_rows') }} as replaced on ratings.row_id = replaced.row_id
{% if has('events') %}
    left join {{ ref('int_spells') }} as spells on ratings.row_id = spells.row_id
{% endif %}
