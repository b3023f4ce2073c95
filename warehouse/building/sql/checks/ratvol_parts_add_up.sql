select portfolio, rater, period_end, ratvol, ratvol_up, ratvol_down
from marts.rating_stability
where pairs > 0 and not coalesce(abs(ratvol_up ** 2 + ratvol_down ** 2 - ratvol ** 2) <= {{ tolerance }}, false)
