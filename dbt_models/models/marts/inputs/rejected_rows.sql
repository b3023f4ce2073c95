with bad_rows as (
    select
        file_id,
        source_row,
        rule,
        reason
    from {{ source('raw', 'bad_rows') }}
    {% if has('spreads') %}
        union all
        select
            file_id,
            source_row,
            'no_boundaries' as rule,
            'fewer than two grades have a rated obligor with a spread on this date' as reason
        from {{ ref('int_implied_grades') }}
        where grade_rank is null
    {% endif %}
),

files as (
    select * from {{ source('raw', 'rating_files') }}
)

select
    files.portfolio,
    files.source_file,
    bad_rows.source_row,
    bad_rows.rule,
    bad_rows.reason
from bad_rows
inner join files on bad_rows.file_id = files.file_id
