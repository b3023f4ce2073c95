{#
    Months are numbered year * 12 + month. December is then a multiple of 12 and a quarter's last
    month a multiple of 3, so periods and horizons are integer arithmetic in every dialect.
#}
{% macro month_of(day) -%}
    cast(year({{ day }}) * 12 + month({{ day }}) as integer)
{%- endmacro %}

{% macro month_start(month) -%}
    make_date({{ whole_part(month ~ " - 1", 12) }}, ({{ month }} - 1) % 12 + 1, 1)
{%- endmacro %}

{% macro month_end(month) -%}
    last_day({{ month_start(month) }})
{%- endmacro %}

{# The last month that has ended by the close of a day. #}
{% macro last_whole_month(day) -%}
    ({{ month_of(add_days(day, 1)) }} - 1)
{%- endmacro %}

{# The last month of the period, of so many months, that holds a month. #}
{% macro period_of(month, months) -%}
    ({{ whole_part(month ~ " + " ~ months ~ " - 1", months) }} * {{ months }})
{%- endmacro %}

{# The day from which a day's event counts: that day for a history of events, else the end of its snapshot period. #}
{% macro counts_from(day, settings) -%}
    case
        when {{ settings }}.history = 'events' then {{ day }}
        when {{ settings }}.snapshot_months = 1 then last_day({{ day }})
        else last_day(make_date(year({{ day }}), {{ period_of("month(" ~ day ~ ")", settings ~ ".snapshot_months") }}, 1))
    end
{%- endmacro %}

{# The same for a row of a portfolio's files, whose date may trail its period. #}
{% macro effective_date(day, settings) -%}
    {{ counts_from(add_days(day, "-" ~ settings ~ ".grace_days"), settings) }}
{%- endmacro %}

{# The day that as_of must reach for a row to count. A loan on a tape counts before its vintage has ended. #}
{% macro known_from(row, settings) -%}
    case when {{ settings }}.history = 'loans' then {{ row }}.rating_date else {{ row }}.effective_date end
{%- endmacro %}


{# For comparing raters, a snapshot is the latest word until the next one is due. #}
{% macro stands_until(lapses_after) -%}
    case
        when history = 'events' then {{ lapses_after }}
        else {{ add_days(month_end(month_of('effective_date') ~ ' + snapshot_months'), -1) }}
    end
{%- endmacro %}

{#
    Whether rows that state outcomes, if there are any, show every default within a horizon. The flags of one snapshot
    after another cover a longer horizon than their own if they leave no gap and do not overrun it.
#}
{% macro flags_cover(horizon, settings) -%}
    (
        {{ horizon }} = coalesce({{ settings }}.outcome_months, {{ horizon }})
        or (
            {{ settings }}.history = 'snapshots'
            and {{ horizon }} > {{ settings }}.outcome_months
            and {{ settings }}.outcome_months >= {{ settings }}.snapshot_months
            and ({{ horizon }} - {{ settings }}.outcome_months) % {{ settings }}.snapshot_months = 0
        )
    )
{%- endmacro %}

{# Whether a month has the same place in the year as one from the watermark on. A yearly path runs through those. #}
{% macro shares_an_anniversary(month, watermarks) -%}
    (({{ month }} - {{ watermarks }}.first_month) % 12 + 12) % 12
    <= {{ watermarks }}.last_month - {{ watermarks }}.first_month
{%- endmacro %}


{#
    Whether a loan is first seen so soon after it was made that none of its life is missing: in the first snapshot that
    could have it, or within three months, since booking takes time.
#}
{% macro is_seen_in_time(originated, first_month, previous_snapshot) -%}
    ({{ month_of(originated) }} > {{ previous_snapshot }} or {{ first_month }} - {{ month_of(originated) }} <= 3)
{%- endmacro %}
