-- How many rows of a company file are of a rated obligor, and an id from each side.
with rated as (
    select entity_id from raw.rating_rows
    where portfolio = {{ literal(portfolio) }}
)

select
    count(*) filter (entity_id in (from rated)),
    min(entity_id),
    (select min(entity_id) from rated)
from {{ table }}
