{# DuckDB has a schema for each layer, named as it is. On a cluster, which others share, all go in one. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ target.schema if target.type == "spark" else custom_schema_name or target.schema }}
{%- endmacro %}

{#
    On DuckDB a table with a row for each obligor goes straight to the database that is to be published, or else to a
    file that no later night needs.
#}
{% macro generate_database_name(custom_database_name=none, node=none) -%}
    {% if target.type == "spark" %}{{ return(none) }}{% endif -%}
    {% set tags = node.tags if node else [] -%}
    {{ "published" if "published" in tags else "scratch" if "long" in tags else target.database }}
{%- endmacro %}
