select portfolio, in_files, accounted_for
from (select portfolio, sum(data_rows) as in_files from marts.input_files group by portfolio)
full join (select portfolio, sum("rows") as accounted_for from marts.intake_summary group by portfolio)
    using (portfolio)
where in_files is distinct from accounted_for
