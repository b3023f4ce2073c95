with held as (
    select
        portfolio,
        rater,
        grade,
        book_date,
        weight,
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
            null as weight,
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
    {{ whole_count('obligors') }} as obligors,
    {{ total('exposure') }} as exposure,
    {{ whole_count('without_exposure') }} as without_exposure,
    {{ total('pd_sum', per='1e15') }} / nullif({{ total('with_pd') }}, 0) as mean_pd
from held
group by portfolio, rater, grade, book_date
