{#
    These build each model in place. dbt's own materializations build beside the old relation and swap, which on a
    small book takes longer than the models do. Nobody else reads the working database while it is built.
#}
{% materialization table, adapter='duckdb' %}
    {% set relation = this.incorporate(type='table') %}
    {% call statement('main', auto_begin=false) %}
        {{ create_from(relation, compiled_code) }}
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% set relation = this.incorporate(type='view') %}
    {% call statement('main', auto_begin=false) %}
        {# A subject that was absent has left empty tables. #}
        {% if load_cached_relation(this) and load_cached_relation(this).is_table %}drop table {{ relation }};{% endif %}
        create or replace view {{ relation }} as ({{ compiled_code }})
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{#
    Keeps the published build's rows that still hold, and replaces the others.

    An unchanged portfolio keeps all of its rows. A changed one keeps those that fail the model's meta.is_due, which is
    a condition on a row and its portfolio's row of int_watermarks. Without that condition it keeps none.
    The working database starts as a copy, so a night that is killed between the two statements loses nothing.
#}
{% materialization incremental, adapter='duckdb' %}
    {% set relation = this.incorporate(type='table') %}
    {% set condition = config.get('meta').get('is_due') %}
    {% set is_replaced %}
        own.portfolio not in (select portfolio from {{ target.database }}.raw.reused_portfolios)
        {% if condition %}
            and not exists (
                select 1 from {{ target.database }}.intermediate.int_watermarks as watermarks
                where watermarks.portfolio = own.portfolio and not ({{ condition }})
            )
        {% endif %}
    {% endset %}
    {% set rows %}select * from ({{ compiled_code }}) as own where {{ is_replaced }}{% endset %}
    {% set exists = load_cached_relation(this) is not none %}
    {% if exists %}
        {% call statement('delete', auto_begin=false) %}
            delete from {{ relation }} as own where {{ is_replaced }}
        {% endcall %}
    {% endif %}
    {% call statement('main', auto_begin=false) %}
        {{ insert_from(relation, rows) if exists else create_from(relation, rows) }}
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{# A model with a contract gets the columns and types that it declares. #}
{% macro create_from(relation, query) %}
    {% if config.get('contract').enforced %}
        create or replace table {{ relation }} (
            {%- for name, column in model.columns.items() %}
            "{{ name }}" {{ column.data_type }}{{ "," if not loop.last }}
            {%- endfor %}
        );
        {{ insert_from(relation, query) }}
    {% else %}
        create or replace table {{ relation }} as ({{ query }})
    {% endif %}
{% endmacro %}

{% macro insert_from(relation, query) %}
    {% set columns = '"' ~ model.columns | join('", "') ~ '"' if config.get('contract').enforced else '*' %}
    insert into {{ relation }} by name select {{ columns }} from ({{ query }})
{% endmacro %}
