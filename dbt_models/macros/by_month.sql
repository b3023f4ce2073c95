{#
    The incremental strategy of every model that keeps rows from night to night.

    An unchanged portfolio keeps all of its rows. A changed one keeps those that fail the model's meta.recounted_where,
    which is a condition on a row and its portfolio's row of int_watermarks. Without that condition it keeps none.
#}
{% macro get_incremental_by_month_sql(arg_dict) %}
    {% set condition = config.get('meta').get('recounted_where') %}
    {% set is_recounted %}
        counted.portfolio not in (select portfolio from {{ target.database }}.raw.reused_portfolios)
        {% if condition %}
            and not exists (
                select 1 from {{ target.database }}.intermediate.int_watermarks as watermarks
                where watermarks.portfolio = counted.portfolio and not ({{ condition }})
            )
        {% endif %}
    {% endset %}
    delete from {{ arg_dict.target_relation }} as counted where {{ is_recounted }};
    insert into {{ arg_dict.target_relation }} by name
    select * from {{ arg_dict.temp_relation }} as counted where {{ is_recounted }}
{% endmacro %}
