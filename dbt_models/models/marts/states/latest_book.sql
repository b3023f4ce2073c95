with held as (
    select
        portfolio,
        rater,
        grade,
        book_date,
        count(*) as obligors,
        sum({{ amount('exposure') }}) as exposure,
        count(*) - count(exposure) as without_exposure,
        sum({{ in_units('pd') }}) as pd_sum,
        count(pd) as with_pd
    from {{ ref('int_book_rows') }}
    group by all
    {% if has('counts') %}
        union all
        select
            portfolio,
            rater,
            grade,
            book_date,
            obligors,
            {{ amount('exposure') }} as exposure,
            case when exposure is null then obligors else 0 end as without_exposure,
            {{ in_units('pd') }} * obligors as pd_sum,
            case when pd is null then 0 else obligors end as with_pd
        from {{ ref('int_counted_books') }}
    {% endif %}
)

select
    portfolio,
    rater,
    grade,
    book_date,
    cast(sum(obligors) as bigint) as obligors,
    cast(sum(exposure) as double) as exposure,
    cast(sum(without_exposure) as bigint) as without_exposure,
    cast(sum(pd_sum) as double) / 1e15 / nullif(sum(with_pd), 0) as mean_pd
from held
group by portfolio, rater, grade, book_date
