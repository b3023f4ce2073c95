{#
    Sums over a weighted sample, whose rows each stand for `weight` obligors. In any other portfolio the weight is NULL.
    The models that count keep it among their keys, and the marts add up with these aggregates.
#}

{# A relation's weight as a key. In a workspace without weights it is a constant, which costs nothing to group by. #}
{% macro weight_of(relation) -%}
    {{ relation ~ '.weight' if has('weights') else 'cast(null as double)' }}
{%- endmacro %}

{# The obligors for whom so many rows stand, or NULL without weights. It is exact, however the rows were grouped. #}
{% macro weighted_count(rows) -%}
    {% if has('weights') -%}
        cast(sum({{ stood_for(rows) }}) as double)
    {%- else -%}
        cast(null as double)
    {%- endif %}
{%- endmacro %}

{% macro stood_for(rows) -%}
    case when weight is not null then cast({{ rows }} as decimal(12, 0)) * cast(weight as decimal(19, 12)) end
{%- endmacro %}

{# The sum of a value times the weight, or NULL without weights. #}
{% macro weighted_sum(value) -%}
    {% if has('weights') -%}
        cast(sum(cast(cast({{ value }} as double) * weight as decimal(38, 18))) as double)
    {%- else -%}
        cast(null as double)
    {%- endif %}
{%- endmacro %}

{# The sum of the squared weights of so many rows, from which their effective number follows. #}
{% macro weight_squares(rows) -%}
    {{ weighted_sum('(%s) * weight' % rows) }}
{%- endmacro %}

{# The sum of a value, by weight if there is one. With `per`, the value is in so many units to the one. #}
{% macro total(value, per='1e0') -%}
    coalesce({{ weighted_sum('(%s) / %s' % (value, per)) }}, cast(sum({{ value }}) as double) / {{ per }})
{%- endmacro %}

{# The obligors for whom so many rows stand, by weight if there is one, as a whole number. #}
{% macro whole_count(rows) -%}
    coalesce({{ rounded(weighted_count(rows)) }}, cast(sum({{ rows }}) as bigint))
{%- endmacro %}

{# The columns that give a group's unrounded and effective size, and the same for its rows with a PD. #}
{% macro weighted_sizes(obligors, defaults) -%}
    {{ weighted_count(obligors) }} as weighted_obligors,
    {{ weighted_count(defaults) }} as weighted_defaults,
    {{ weight_squares(obligors) }} as weight_squares,
    {{ weight_squares(defaults) }} as default_weight_squares
{%- endmacro %}

{% macro weighted_sizes_with_pd(sums) -%}
    {{ weighted_count(sums ~ '.with_pd') }} as weighted_with_pd,
    {{ weighted_count(sums ~ '.defaults_with_pd') }} as weighted_defaults_with_pd,
    {{ weight_squares(sums ~ '.with_pd') }} as pd_weight_squares,
    {{ weight_squares(sums ~ '.defaults_with_pd') }} as pd_default_weight_squares
{%- endmacro %}

{# The nearest whole number, but never 0 for more than nothing. analytics/weights.py rounds alike. #}
{% macro rounded(count) -%}
    cast(greatest(floor({{ count }} + 0.500000001e0), sign({{ count }})) as bigint)
{%- endmacro %}

{#
    Two AUCs by weight for each `cohort`, with DeLong's standard error of their difference. `risks` counts the rows
    of defaulters and survivors by risk, other_risk and weight. If other_risk is constant, the error is auc's own.
#}
{% macro weighted_aucs(risks, cohort) -%}
    {% set whole = 'over (partition by %s)' % cohort %}
    select
        {{ cohort }},
        {{ weighted_count('defaulters + survivors') }} as weighted_obligors,
        {{ weighted_count('defaulters') }} as weighted_defaults,
        {% for side in ['defaulters', 'survivors'] %}
            sum({{ side }}) as {{ side }},
            power({{ weighted_count(side) }}, 2) / nullif({{ weight_squares(side) }}, 0) as effective_{{ side }},
        {% endfor %}
        max(auc) as auc,
        max(other_auc) as other_auc,
        case when sum(defaulters) > 1 and sum(survivors) > 1 then sqrt(
            {% for side, gap in [
                ('defaulters', 'survivors_under_risk - survivors_under_other_risk'),
                ('survivors', 'defaulters_under_other_risk - defaulters_under_risk'),
            ] %}
                {{ '+' if not loop.first }} {{ weight_squares('%s * power(%s - auc + other_auc, 2)' % (side, gap)) }}
                / nullif(greatest(power({{ weighted_count(side) }}, 2) - {{ weight_squares(side) }}, 0), 0)
            {% endfor %}
        ) end as difference_se
    from (
        select
            *,
            {% for name, risk in [('auc', 'risk'), ('other_auc', 'other_risk')] %}
                cast(sum(cast(
                    cast({{ stood_for('defaulters') }} as double) * survivors_under_{{ risk }} as decimal(38, 18)
                )) {{ whole }} as double)
                / nullif(cast(sum({{ stood_for('defaulters') }}) {{ whole }} as double), 0)
                    as {{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        from (
            select
                {% for side in ['defaulters', 'survivors'] %}
                    {% set summed = 'sum(%s)' % stood_for(side) %}
                    {% for risk in ['risk', 'other_risk'] %}
                        (
                            cast({{ summed }} over (partition by {{ cohort }} order by {{ risk }}) as double)
                            - cast({{ summed }} over (partition by {{ cohort }}, {{ risk }}) as double) / 2
                        ) / nullif(cast({{ summed }} {{ whole }} as double), 0)
                            as {{ side }}_under_{{ risk }},
                    {% endfor %}
                {% endfor %}
                risks.*
            from {{ risks }} as risks
            where weight is not null
        ) as placed
    ) as ranked
    group by {{ cohort }}
{%- endmacro %}
