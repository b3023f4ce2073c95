select portfolio, rater, {{ matrix }}, convention, horizon_months, from_grade, sum(probability) as total
from marts.{{ table }}
group by all
having max(row_obligors) > 0 and (
    count(probability) < count(*)
    or sum(obligors) <> max(row_obligors)
    or abs(sum(probability) - 1) > {{ tolerance }}
    or abs(sum(mean_probability) - 1) > {{ tolerance }}
    or abs(sum(exposure_probability) - 1) > {{ tolerance }}
)
