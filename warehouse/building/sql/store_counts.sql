-- A row with a column for each grade holds several counts.
{% for count in counts %}
insert into raw.count_rows by name
select
    {{ file.row_id }} as row_id,
    {{ literal(portfolio) }} as portfolio,
    {{ "rater_text" if "rater" in file.layout else literal(portfolio) }} as rater,
    date_day as rating_date,
    {% for column, value in count.items() %}
    {{ value }} as {{ column }},
    {% endfor %}
from {{ file.rows }};
{% endfor %}
