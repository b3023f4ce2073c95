insert into raw.rating_files by name
select
    {{ file.file_id }} as file_id,
    {{ literal(portfolio) }} as portfolio,
    {{ literal(file.name) }} as source_file,
    {{ file.typed.data_rows }} as data_rows,
    {{ file.typed.footer_rows }} as footer_rows,
    {{ file.typed.filtered_rows }} as filtered_rows,
    0 as company_rows,
    {{ literal(file.typed.cells.loaded.source.format) }} as read_as,
    {{ literal(file.typed.date_example) }} as date_example;

insert into raw.bad_rows by name
select {{ file.file_id }} as file_id, source_row, rule, reason
from {{ file.typed.bad_rows }}
