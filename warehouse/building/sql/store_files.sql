insert into raw.rating_files (
    file_id, portfolio, source_file, data_rows, footer_rows, filtered_rows, company_rows, read_as, date_example
)
values
{% for file in files %}
{% set account = file.typed.account %}
(
    {{ file.file_id }}, {{ literal(portfolio) }}, {{ literal(file.name) }},
    {{ account.data_rows }}, {{ account.footer_rows }}, {{ account.filtered_rows }}, 0,
    {{ literal(account.read_as) }}, {{ literal(account.date_example) }}
){{ "," if not loop.last }}
{% endfor %};

{% for file in files if file.typed.account.bad_rows %}
insert into raw.bad_rows by name
select {{ file.file_id }} as file_id, source_row, rule, reason
from {{ file.typed.bad_rows }};
{% endfor %}
