-- Puts the label that an action stands for in the rating's place, and keeps both cells as `spelled`.
select
    * replace (coalesce(meant, rating_text) as rating_text),
    concat_ws(' ', rating_text, if(meant is null, null, '[' || action_text || ']')) as spelled
from (
    select
        *,
        case lower(action_text)
            {% for action, label in actions.items() %}
            when {{ literal(action.lower()) }} then {{ literal(label) }}
            {% endfor %}
        end as meant
    from {{ rows }}
)
