insert into raw.rating_files (
    file_id, portfolio, source_file, data_rows, footer_rows, filtered_rows, company_rows, read_as, date_example,
    stays_on_cluster, fingerprint
)
values
{% for file_id, name, account, stays_on_cluster, fingerprint in sources %}
(
    {{ file_id }}, {{ literal(portfolio) }}, {{ literal(name) }},
    {{ account.data_rows }}, {{ account.footer_rows }}, {{ account.filtered_rows }}, 0,
    {{ literal(account.read_as) }}, {{ literal(account.date_example) }}, {{ stays_on_cluster }},
    {{ literal(fingerprint) if fingerprint else "null" }}
){{ "," if not loop.last }}
{% endfor %}
