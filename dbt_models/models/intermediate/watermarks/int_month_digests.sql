with files as (
    select * from {{ source('raw', 'rating_files') }}
),

portfolios as (
    select * from {{ ref('portfolios') }}
),

dated as (
    select
        portfolio,
        file_id,
        effective_date,
        {{ digest(['row_count', 'digest']) }} as digest
    from {{ ref('int_rated_days') }}
    {# Defaults and cures from elsewhere: the rows that they add, and the ratings that they overrule. #}
    {% for relation, mark in [('int_default_marks', 'mark'), ('int_episode_rows', "'overruled'")] if has('episodes') %}
        union all
        select
            portfolio,
            file_id,
            effective_date,
            {{ digest(rating_contents() + [mark, 'segment_number']) }} as digest
        from (
            select
                marks.*,
                numbers.segment_number
            from {{ ref(relation) }} as marks
            left join {{ ref('int_segment_numbers') }} as numbers on marks.segment_set = numbers.segment_set
            {% if loop.last %}
                where marks.row_id in (select overruled.row_id from {{ ref('int_overruled_rows') }} as overruled)
            {% endif %}
        ) as numbered
    {% endfor %}
),

parts as (
    select
        dated.portfolio,
        {{ month_of('dated.effective_date') }} as month_number,
        {{ digest([
            'dated.digest',
            'files.source_file',
            'dated.effective_date <= portfolios.as_of',
            'dated.effective_date <= portfolios.followed_to',
        ]) }} as digest
    from dated
    inner join files on dated.file_id = files.file_id
    inner join portfolios on dated.portfolio = portfolios.portfolio
    union all
    select
        portfolio,
        month_number,
        {{ digest(['rater', 'is_period_end', 'is_missing']) }} as digest
    from {{ ref('int_calendar') }}
    union all
    select
        portfolio,
        end_month as month_number,
        {{ digest(['rater', 'start_month', 'is_end_seen', 'has_moves', 'has_defaults']) }} as digest
    from {{ ref('int_windows') }}
)

select
    portfolio,
    month_number,
    cast(sum(digest) as string) as digest
from parts
group by portfolio, month_number
