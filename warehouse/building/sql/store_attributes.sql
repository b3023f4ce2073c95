insert into raw.attributes by name
select
    {{ file.row_id }} as row_id,
    {{ literal(portfolio) }} as portfolio,
    entity_text as entity_id,
    {{ "date_day" if "date" in file.layout else "null" }} as known_from,
    unnest([
        {% for kind, column, text, number in attributes %}
        struct_pack(
            kind := '{{ kind }}',
            attribute := {{ literal(column) }},
            text_value := {{ text }}::varchar,
            number_value := ({{ number }})::double
        ),
        {% endfor %}
    ], recursive := true)
from {{ file.rows }}
