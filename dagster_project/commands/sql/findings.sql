select format(
    'Findings: {} red, {} amber, {} green, {} not tested.',
    count(*) filter (status = 'red'),
    count(*) filter (status = 'amber'),
    count(*) filter (status = 'green'),
    count(*) filter (status is null)
)
from findings
