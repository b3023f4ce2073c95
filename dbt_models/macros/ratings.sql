{# What a rating row says, apart from its place in the files of tonight's build. #}
{% macro rating_contents() -%}
    {{ return([
        'source_row', 'portfolio', 'rater', 'entity_id', 'rating_date', 'effective_date', 'label', 'grade_rank',
        'is_default', 'in_default', 'exit_reason', 'pd', 'exposure', 'score', 'rank_before_override', 'segment_set',
        'lgd', 'lapses_after', 'stands_until', 'followed_at_once_by', 'is_input_row', 'rated_on', 'is_excluded',
        'weight',
    ]) }}
{%- endmacro %}

{# What it says of a loan. Only the models of vintages and stages read these. #}
{% macro loan_contents() -%}
    {{ return(['loan', 'originated', 'amount', 'stage', 'days_past_due', 'pd_at_origination']) }}
{%- endmacro %}

{# The rises of a loan's PD since origination that are tried as rules for stage 2. #}
{% macro staging_ratios() -%}
    {{ return([1.5, 2, 2.5, 3, 4, 5, 10]) }}
{%- endmacro %}

{# The columns of a rating row, for the models that pass rows on. `changed` gives SQL for those that a model sets. #}
{% macro rating_columns(relation, changed={}) -%}
    {% for column in ['row_id', 'file_id', 'driver_row_id'] + rating_contents() -%}
        {{ changed.get(column, relation ~ '.' ~ column) }} as {{ column }}{{ ',' if not loop.last }}
    {% endfor %}
{%- endmacro %}

{# A row_id is its file_id times this, plus its place in the file. warehouse/loading/files.py has the same number. #}
{% macro rows_per_file() -%}
    {{ return(2 ** 40) }}
{%- endmacro %}

{# An exposure as it is added up. Unlike floats, decimals give the same sum in any order and on any engine. #}
{% macro amount(exposure) -%}
    cast({{ exposure }} as decimal(26, 6))
{%- endmacro %}

{# The same for a share of an exposure, which needs more digits if the book is kept in millions. #}
{% macro small_amount(share) -%}
    cast({{ share }} as decimal(38, 12))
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

{# The sums from which expected loss and risk-weighted amounts follow, over obligors of a latest book. #}
{% macro loss_sums() -%}
    {{ whole_count(1) }} as obligors,
    {{ total(amount('exposure')) }} as exposure,
    {{ total(small_amount('exposure * lgd')) }} as loss_in_default,
    {{ weighted_count(1) }} as weighted_obligors
{%- endmacro %}
