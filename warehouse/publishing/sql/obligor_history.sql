select portfolio, rater, rating_date, label, grade, effective_date, valid_to, rule, source_file, source_row
from {{ events }}
where
    {% for column, value in conditions.items() if value is not none %}
    {{ "and " if not loop.first }}{{ column }} = {{ literal(value) }}
    {% endfor %}
order by portfolio, rater, rating_date, source_file, source_row
