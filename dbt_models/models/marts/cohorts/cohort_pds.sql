select
    sums.portfolio,
    sums.rater,
    sums.cohort_date,
    grades.grade,
    {% for count in ['with_pd', 'defaults_with_pd', 'with_exposure'] %}
        {{ whole_count('sums.' ~ count) }} as {{ count }},
    {% endfor %}
    {% for column in ['pd_sum', 'pd_square_sum', 'defaulter_pd_sum', 'brier_variance'] %}
        coalesce({{ total('sums.' ~ column, per='1e15') }}, 0) as {{ column }},
    {% endfor %}
    coalesce({{ total('sums.exposure_sum') }}, 0) as exposure_sum,
    {{ weighted_sizes_with_pd('sums') }}
from {{ ref('int_cohort_pds') }} as sums
inner join {{ ref('grades') }} as grades on sums.portfolio = grades.portfolio and sums.grade_rank = grades.grade_rank
where not grades.is_default
group by sums.portfolio, sums.rater, sums.cohort_date, grades.grade
