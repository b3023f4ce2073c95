with spells as (
    select
        rater_key,
        count(*) as spells
    from {{ ref('int_spells') }}
    group by rater_key
),

ratings as (
    select
        ratings.portfolio,
        ratings.rater,
        count(case when ratings.effective_date <= portfolios.as_of then 1 end) as known,
        count(case when ratings.effective_date > portfolios.as_of then 1 end) as later
    from {{ ref('int_ratings') }} as ratings
    inner join {{ ref('portfolios') }} as portfolios on ratings.portfolio = portfolios.portfolio
    group by ratings.portfolio, ratings.rater
),

fates as (
    select
        ratings.portfolio,
        sum(coalesce(spells.spells, 0)) as used,
        sum(ratings.known - coalesce(spells.spells, 0)) as replaced,
        sum(ratings.later) as after_as_of
    from ratings
    inner join {{ ref('int_raters') }} as raters
        on ratings.portfolio = raters.portfolio and ratings.rater = raters.rater
    left join spells on raters.rater_key = spells.rater_key
    group by ratings.portfolio
),

tallies as (
    select
        portfolio,
        'filtered_by_keep' as rule,
        sum(filtered_rows) as tally
    from {{ source('raw', 'rating_files') }}
    group by portfolio
    union all
    select
        portfolio,
        'describes_a_company' as rule,
        sum(company_rows) as tally
    from {{ source('raw', 'rating_files') }}
    group by portfolio
    union all
    select
        portfolio,
        rule,
        count(*) as tally
    from {{ ref('rejected_rows') }}
    group by portfolio, rule
    union all
    {% for rule in ['used', 'replaced', 'after_as_of'] %}
        select
            portfolio,
            '{{ rule }}' as rule,
            {{ rule }} as tally
        from fates
        union all
    {% endfor %}
    select
        portfolio,
        rule,
        count(distinct row_id) as tally
    from {{ ref('int_counted_grades') }}
    group by portfolio, rule
)

select
    portfolio,
    rule,
    cast(tally as bigint) as {{ adapter.quote('rows') }}
from tallies
where tally > 0
