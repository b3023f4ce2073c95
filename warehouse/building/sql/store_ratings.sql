-- A column whose role the layout lacks stays NULL.
insert into raw.rating_rows by name
select
    {{ file.row_id }} as row_id,
    {{ file.file_id }} as file_id,
    source_row,
    {{ literal(portfolio) }} as portfolio,
    {{ "rater_text" if "rater" in layout else literal(portfolio) }} as rater,
    entity_text as entity_id,
    date_day as rating_date,
    {% if "rating" in layout %}
    {{ "spelled" if layout.actions else "rating_text" }} as label,
    rating_rank as grade_rank,
    rating_is_default as is_default,
    rating_exit_reason as exit_reason,
    {% else %}
    spread_text as label,
    false as is_default,
    {% endif %}
    {% for key, column in [
        ("until", "until_day as until_date"),
        ("pd", "pd_value as pd"),
        ("exposure", "exposure_value as exposure"),
        ("score", "score_value as score"),
        ("spread", "spread_value as score"),
        ("rating_before_override", "rating_before_override_rank as rank_before_override"),
    ] if key in layout %}
    {{ column }},
    {% endfor %}
    segment_set
from {{ rows }}
