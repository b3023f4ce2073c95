{# The columns of a rating row, for the models that pass rows on. `changed` gives SQL for those that a model sets. #}
{% macro rating_columns(relation, changed={}) -%}
    {% for column in [
        'row_id', 'file_id', 'source_row', 'portfolio', 'rater', 'entity_id', 'rating_date', 'effective_date', 'label',
        'grade_rank', 'is_default', 'in_default', 'exit_reason', 'pd', 'exposure', 'score', 'rank_before_override',
        'segment_set', 'lapses_after', 'stands_until', 'followed_at_once_by', 'is_input_row',
    ] -%}
        {{ changed.get(column, relation ~ '.' ~ column) }} as {{ column }}{{ ',' if not loop.last }}
    {% endfor %}
{%- endmacro %}

{# An exposure as it is added up. Unlike floats, decimals give the same sum in any order and on any engine. #}
{% macro amount(exposure) -%}
    cast({{ exposure }} as decimal(26, 6))
{%- endmacro %}

{# A fraction in units of 1e-15, for the same reason. #}
{% macro in_units(fraction) -%}
    cast(floor({{ fraction }} * 1e15 + 0.5) as decimal(18, 0))
{%- endmacro %}

{# The variance of an obligor's squared error, if its PD is right. #}
{% macro brier_variance(pd) -%}
    (1 - 2 * {{ pd }}) * (1 - 2 * {{ pd }}) * {{ pd }} * (1 - {{ pd }})
{%- endmacro %}

{# An obligor's risk by the measure that a column names. Higher is worse. #}
{% macro risk_by(measure, member) -%}
    case {{ measure }}
        when 'grade' then {{ member }}.grade_rank
        when 'before_override' then {{ member }}.rank_before_override
        when 'pd' then {{ member }}.pd
        else {{ member }}.risk_score
    end
{%- endmacro %}
