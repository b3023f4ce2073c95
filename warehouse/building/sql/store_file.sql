insert into raw.rating_files by name
select
    {{ file.file_id }} as file_id,
    {{ literal(portfolio) }} as portfolio,
    {{ literal(file.name) }} as source_file,
    {{ file.typed.data_rows }} as data_rows,
    {{ file.typed.footer_rows }} as footer_rows,
    {{ file.typed.filtered_rows }} as filtered_rows,
    0 as company_rows;

insert into raw.bad_rows by name
select {{ file.file_id }} as file_id, source_row, rule, reason
from {{ file.typed.bad_rows }}
