-- The judged rows that break a rule, with the reason in words.
create or replace temp table {{ table }} as
select
    source_row,
    broken,
    case broken
        {% for rule in rules %}
        when {{ loop.index0 }} then {{ literal(rule.name) }}
        {% endfor %}
    end as rule,
    case broken
        {% for rule in rules %}
        when {{ loop.index0 }} then {{ rule.cell }}::varchar
        {% endfor %}
    end as cell,
    case broken
        {% for rule in rules %}
        {% set before, gap, after = rule.reason.partition("{}") %}
        when {{ loop.index0 }} then concat({{ literal(before) }}, {{ ("cell" if rule.cell == "failure" else "left(cell, 80)") if gap else "null" }}, {{ literal(after) }})
        {% endfor %}
    end as reason
from {{ judged }}
where broken is not null
