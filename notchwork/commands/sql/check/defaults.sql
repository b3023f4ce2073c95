{% set columns = portfolio.columns %}
with ratings as (
    from raw.rating_rows where portfolio = {{ literal(name) }}
),

origins as (
    select count(distinct entity_id) as obligors, 'have the grade "' || grade || '"' as origin
    from ratings
    join raw.scale_grades using (portfolio, grade_rank, is_default)
    where is_default
    group by grade
    {% if columns.stage and not columns.in_default %}
    union all
    select count(distinct entity_id), 'are in stage 3' from ratings where in_default
    {% endif %}
    {% for role in ["in_default", "default_date", "defaults_later"] if columns[role] %}
    union all
    select count(distinct entity_id), {{ literal('are marked in column "' ~ columns[role] ~ '" (' ~ role ~ ")") }}
    from ratings where {{ role }} {{ "is not null" if role == "default_date" }}
    {% endfor %}
    union all
    select count(distinct entity_id), format('are in the register, whose {:,} rows have {:,} cures', count(*), count(cured_date))
    from raw.register_rows where portfolio = {{ literal(name) }}
    union all
    select sum(coalesce(defaults, if(to_rank > {{ scale.grades | length }}, obligors, 0))), 'are counted as defaults'
    from raw.count_rows where portfolio = {{ literal(name) }} and grade_rank <= {{ scale.grades | length }}
)

select format('{:,} obligors {}', obligors, origin) from origins where obligors > 0 order by obligors desc, origin
