-- A row for each rating in a row that has a column for each period. The first of them stands for the input row.
select *, part > first_part as is_extra
from (
    select
        *,
        case
            {% for field in periods %}
            when {{ field.key }}_is_known then {{ loop.index0 }}
            {% endfor %}
        end as first_part,
        unnest([
            {% for field, day in periods.items() %}
            struct_pack(
                part := {{ loop.index0 }},
                date_day := date '{{ day }}',
                {% for name in ["text", "is_known", "rank", "is_default", "exit_reason"] %}
                rating_{{ name }} := {{ field.key }}_{{ name }}{{ "," if not loop.last }}
                {% endfor %}
            ),
            {% endfor %}
        ], recursive := true)
    from {{ rows }}
)
where rating_is_known
