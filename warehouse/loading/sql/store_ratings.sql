-- A column whose role the layout lacks stays NULL.
select
    {{ file.row_id }} as row_id,
    {{ file.file_id }} as file_id,
    source_row,
    {{ literal(portfolio) }} as portfolio,
    {{ "rater_text" if "rater" in layout else literal(portfolio) }} as rater,
    {{ file.entity_id }} as entity_id,
    date_day as rating_date,
    {% if "rating" in layout or layout.periods %}
    {{ "spelled" if layout.actions else "rating_text" }} as label,
    rating_rank as grade_rank,
    coalesce(rating_is_default, false) as is_default,
    rating_exit_reason as exit_reason,
    {% elif "spread" in layout %}
    spread_text as label,
    false as is_default,
    {% else %}
    {% set labels = {"pd": "pd_text", "score": "score_text", "stage": "stage_value"} %}
    {{ labels.get(labels | select("in", layout) | first | default(""), "cast(null as string)") }} as label,
    1 as grade_rank,
    false as is_default,
    {% endif %}
    {% for key, column in [
        ("until", "until_day as until_date, date_months, until_months"),
        ("pd", "pd_value as pd"),
        ("exposure", "exposure_value as exposure"),
        ("lgd", "lgd_value as lgd"),
        ("score", "score_value as score"),
        ("spread", "spread_value as score"),
        ("rating_before_override", "rating_before_override_rank as rank_before_override"),
        ("in_default", "in_default_value as in_default"),
        ("defaults_later", "defaults_later_value as defaults_later"),
        ("default_date", "default_date_day as default_date"),
        ("originated", "originated_day as originated"),
        ("loan", "loan_text as loan"),
        ("amount", "amount_value as amount"),
        ("closed", "closed_day as closed"),
        ("stage", "stage_value as stage"),
        ("days_past_due", "days_past_due_value as days_past_due"),
        ("pd_at_origination", "pd_at_origination_value as pd_at_origination"),
        ("rated_on", "rated_on_day as rated_on"),
        ("excluded", "excluded_value as is_excluded"),
        ("weight", "weight_value as weight"),
        ("period_0", "is_extra"),
    ] if key in layout %}
    {{ column }},
    {% endfor %}
    {% if layout.is_tape and "default_date" in layout %}
    coalesce(
        12 * (year(default_date_day) - year(date_day)) + month(default_date_day) - month(date_day)
        <= {{ layout.portfolio.outcome_months }},
        false
    ) as defaults_later,
    {% endif %}
    {{ "obligor_hash," if samples_by_column }}
    segment_set
from {{ rows }}
