-- A source's kept rows: their cells, what those mean, and the index of the first rule that each breaks.
select
    *,
    case
        {% for rule in rules %}
        when {{ rule.broken }} then {{ loop.index0 }}
        {% endfor %}
    end as broken
from (
    select
        cells.*,
        {% for field, meaning in meanings.items() %}
        {% for name, value in meaning.values.items() %}
        {{ value }} as {{ field.key }}_{{ name }},
        {% endfor %}
        {% endfor %}
    from {{ rows }} as cells
    {% for meaning in meanings.values() %}
    {{ meaning.join }}
    {% endfor %}
)
