{#
    Whether the models of a folder are built. A night names the subjects that its workspace lacks, and a model of
    another folder must then do without them. warehouse/building/subjects.py says which those are.
#}
{% macro has(subject) -%}
    {{ return(subject not in var('absent', [])) }}
{%- endmacro %}
