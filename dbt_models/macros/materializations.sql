{#
    Builds each model in place, with one statement. dbt's own materializations build beside the old relation and swap,
    which on a small book takes longer than the models do. Nobody else reads the working database while it is built.
#}
{% materialization table, adapter='duckdb' %}
    {% set relation = this.incorporate(type='table') %}
    {% call statement('main', auto_begin=false) %}
        {% if config.get('contract').enforced %}
            create or replace table {{ relation }} (
                {%- for name, column in model.columns.items() %}
                "{{ name }}" {{ column.data_type }}{{ "," if not loop.last }}
                {%- endfor %}
            );
            insert into {{ relation }} by name select "{{ model.columns | join('", "') }}" from ({{ compiled_code }})
        {% else %}
            create or replace table {{ relation }} as ({{ compiled_code }})
        {% endif %}
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% set relation = this.incorporate(type='view') %}
    {% call statement('main', auto_begin=false) %}
        create or replace view {{ relation }} as ({{ compiled_code }})
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
