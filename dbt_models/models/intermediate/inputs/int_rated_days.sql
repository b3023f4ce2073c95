{% set keys = ['portfolio', 'rater', 'file_id', 'effective_date', 'rating_date'] %}
{# How long a snapshot holds follows from its date, and working it out would take longer than the rest. #}
{% set contents = rating_contents() | reject('in', ['lapses_after', 'stands_until', 'followed_at_once_by']) | list %}

with counted as (
    select * from {{ source('raw', 'counted_days') }}
),

-- A join on the date as it is stored lets the engine pass over the files that were counted before.
new_days as (
    select distinct
        file_id,
        rating_date
    from {{ source('raw', 'rating_rows') }}
    where file_id not in (select counted.file_id from counted)
),

ratings as (
    select ratings.*
    from {{ ref('stg_rating_rows') }} as ratings
    inner join new_days on ratings.file_id = new_days.file_id and ratings.rating_date = new_days.rating_date
    {% if has('spreads') %}
        where ratings.row_id not in (
            select implied.row_id from {{ ref('int_implied_grades') }} as implied
            where implied.grade_rank is null
        )
    {% endif %}
),

rated_days as (
    select
        {{ keys | join(', ') }},
        count(*) as row_count,
        count(case when is_input_row then 1 end) as input_rows,
        count(case when is_default or in_default then 1 end) as default_rows,
        count(case when not is_default then 1 end) as other_rows,
        max(case when followed_at_once_by is not null then lapses_after end) as spells_end,
        cast(sum(
            case
                when history in ('snapshots', 'sample')
                    then {{ digest(contents + loan_contents() + ['defaults_later']) }}
            end
        ) as string) as digest
    from ratings
    group by all
    union all
    select
        {{ keys | join(', ') }},
        row_count,
        input_rows,
        default_rows,
        other_rows,
        spells_end,
        digest
    from counted
)

select
    rated_days.*,
    files.fingerprint
from rated_days
inner join {{ source('raw', 'rating_files') }} as files on rated_days.file_id = files.file_id
