{# The rows of raw.driver_rows that take effect in a relation's months. A history of events may need any of its rows. #}
{% macro driver_rows_in(months) -%}
    select drivers.*
    from {{ source('raw', 'driver_rows') }} as drivers
    inner join (
        select distinct
            rated_days.portfolio,
            rated_days.rating_date
        from {{ ref('int_rated_days') }} as rated_days
        inner join {{ source('raw', 'portfolio_settings') }} as settings on rated_days.portfolio = settings.portfolio
        left join {{ months }} as months
            on
                rated_days.portfolio = months.portfolio
                and {{ month_of('rated_days.effective_date') }} = months.month_number
        where settings.history = 'events' or months.month_number is not null
    ) as wanted on drivers.portfolio = wanted.portfolio and drivers.rating_date = wanted.rating_date
{%- endmacro %}

{#
    An obligor's class of size among those of its `book`. Equal exposures share a class. It is empty for an obligor
    without an exposure, and NULL in a portfolio that has none.
#}
{% macro size_class(exposure, book, has_exposure) -%}
    {% set larger_share -%}
        cume_dist() over (partition by {{ book }}, coalesce({{ exposure }} >= 0, false) order by {{ exposure }} desc)
    {%- endset %}
    case
        when not {{ has_exposure }} then null
        when not coalesce({{ exposure }} >= 0, false) then ''
        when {{ larger_share }} <= 0.05 then 'largest 5%'
        when {{ larger_share }} <= 0.2 then 'next largest 15%'
        when {{ larger_share }} <= 0.5 then 'middle 30%'
        else 'smallest 50%'
    end
{%- endmacro %}

{#
    A row for each row of a relation and each of its drivers, with driver_number, number_value and text_value.
    Its size_class is driver 0.
#}
{% macro driver_cells(relation, carried) -%}
    {{ listed_cells(relation, carried) }}
    union all
    {{ size_cells(relation, carried) }}
{%- endmacro %}

{# Those of the drivers that were read. With a year before, they also come as number_before and text_before. #}
{% macro listed_cells(relation, carried, with_year_before=false) -%}
    {% set lists = {'place': places_in('numbers'), 'number_value': 'numbers', 'cell': 'split(texts, chr(31))'} %}
    {% if with_year_before %}
        {% do lists.update({'number_before': 'numbers_before', 'cell_before': 'split(texts_before, chr(31))'}) %}
    {% endif %}
    select
        {{ carried | join(', ') }},
        {{ "number_before, nullif(cell_before, '') as text_before," if with_year_before }}
        cast(place as integer) as driver_number,
        number_value,
        nullif(cell, '') as text_value
    from (
        select {{ carried | join(', ') }}, {{ side_by_side(lists) }} from {{ relation }} where numbers is not null
    ) as spread
{%- endmacro %}

{% macro size_cells(relation, carried) -%}
    select
        {{ carried | join(', ') }},
        0 as driver_number,
        cast(null as double) as number_value,
        nullif(size_class, '') as text_value
    from {{ relation }}
    where size_class is not null
{%- endmacro %}

{# Such cells with their bin. 0 is for a missing value, and 11 for one that has no bin of its own. #}
{% macro binned(cells) -%}
    select
        cells.*,
        case
            when cells.number_value is null and cells.text_value is null then 0
            when cells.number_value is null then coalesce(texts.bin, 11)
            when cuts.is_exact then case cells.number_value
                {% for bin in range(1, 11) %} when cuts.top_{{ bin }} then {{ bin }} {% endfor %}
                else 11
            end
            {% for bin in range(1, 10) %}
                when cuts.top_{{ bin }} is null or cells.number_value <= cuts.top_{{ bin }} then {{ bin }}
            {% endfor %}
            else 10
        end as bin
    from {{ cells }} as cells
    inner join (
        select
            raters.rater_key,
            bins.driver_number,
            {% for bin in range(1, 11) %}
                max(case when bins.bin = {{ bin }} then bins.number_value end) as top_{{ bin }},
            {% endfor %}
            bool_or(bins.is_exact) as is_exact
        from {{ ref('int_driver_bins') }} as bins
        inner join {{ ref('int_raters') }} as raters on bins.portfolio = raters.portfolio and bins.rater = raters.rater
        group by raters.rater_key, bins.driver_number
    ) as cuts on cells.rater_key = cuts.rater_key and cells.driver_number = cuts.driver_number
    left join (
        select
            raters.rater_key,
            bins.driver_number,
            bins.text_value,
            bins.bin
        from {{ ref('int_driver_bins') }} as bins
        inner join {{ ref('int_raters') }} as raters on bins.portfolio = raters.portfolio and bins.rater = raters.rater
        where bins.text_value is not null
    ) as texts
        on
            cells.rater_key = texts.rater_key
            and cells.driver_number = texts.driver_number
            and cells.text_value = texts.text_value
{%- endmacro %}
