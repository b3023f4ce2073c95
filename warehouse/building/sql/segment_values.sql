-- How many different values a segment column has, and whether they all look like amounts.
select
    count(*),
    bool_and(
        regexp_full_match({{ text }}, '[-+(\x{2212}]?[\d.,][-+\d.,%eE ''\x{2019})]*')
        and not regexp_matches({{ text }}, '^0\d')
    )
from (
    {% for file in files %}
    select distinct {{ text }} from {{ file.rows }} {{ "union" if not loop.last }}
    {% endfor %}
)
where not {{ is_empty }}
