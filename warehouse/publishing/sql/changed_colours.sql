-- Against the build before, unless that kept no assessments. One that appears or goes counts as without a colour.
-- A verdict that turns doubtful has no colour either, and the running year can turn amber under an amber verdict.
with states as (
    select build_id, portfolio, rater, question, coalesce(status, if(standing = 'doubtful', standing, 'none')) as state
    from marts.assessment_history
    union all
    select build_id, portfolio, rater, 'running year', 'amber'
    from marts.diagnosis_history
    where source_table = 'running_defaults' and ends_with(item, 'is_amber')
),
earlier as (from states where build_id = {{ build_id }} - 1)
select portfolio, rater, question, coalesce(earlier.state, 'none') as before, coalesce(later.state, 'none') as after
from earlier
full join (from states where build_id = {{ build_id }}) as later using (portfolio, rater, question)
where before <> after and exists (from earlier)
order by all
