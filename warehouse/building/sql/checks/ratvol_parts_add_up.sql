with counted as (
    select portfolio, rater, period_end, weighted_avg((grade_rank - rank_year_before) ** 2, obligors) as mean_square
    from marts.rating_moves
    where rank_year_before is not null
    group by all
)

select portfolio, rater, period_end, ratvol, ratvol_up, ratvol_down, mean_square
from marts.rating_stability
left join counted using (portfolio, rater, period_end)
where (pairs > 0 or mean_square is not null) and not coalesce(
    abs(ratvol_up ** 2 + ratvol_down ** 2 - mean_square) + abs(ratvol ** 2 - mean_square) <= {{ tolerance }}, false
)
