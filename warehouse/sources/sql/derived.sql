-- Each value is computed inside a list, so that a failure, which gives no list, differs from NULL.
create or replace temp table {{ table }} as
with step_0 as (from {{ table }})
{% for key, step in derivation.steps.items() %}
, step_{{ loop.index }} as (
    select *, {{ cleaned(key ~ "_tried[1]") }} as {{ key }}
    from (select *, try([{{ step.expression }}::varchar]) as {{ key }}_tried from step_{{ loop.index0 }})
)
{% endfor %}
select
    source_row,
    flaw,
    case
        {% for key, step in derivation.steps.items() %}
        when {{ key }}_tried is null then concat(
            {{ literal('derived "' ~ step.name ~ '" fails') }}
            {% for read, column in step.reads.items() %}
            , {{ literal((" where " if loop.first else " and ") ~ column ~ " is ") }}
            , coalesce('"' || left({{ read }}, 40) || '"', 'empty')
            {% endfor %}
        )
        {% endfor %}
    end as failure,
    {% for key in derivation.columns if not key.startswith("input_") %}
    {{ key }},
    {% endfor %}
    {% for key, step in derivation.outputs.items() %}
    {{ step }} as {{ key }},
    {% endfor %}
from step_{{ derivation.steps | length }}
