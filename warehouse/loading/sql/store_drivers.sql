-- A lone dot is how SAS and Stata write a missing value.
select
    {{ file.row_id }} as row_id,
    {{ literal(portfolio) }} as portfolio,
    date_day as rating_date,
    {{ numbers }} as numbers,
    case when coalesce({{ cells | map(attribute="text") | join(", ") }}) is not null then concat_ws(
        chr({{ between }})
        {% for cell in cells %}
        , coalesce(replace(nullif({{ cell.text }}, '.'), chr({{ between }}), ' '), '')
        {% endfor %}
    ) end as texts
from {{ rows }}
