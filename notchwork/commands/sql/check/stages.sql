select coalesce(stage, 'blank'), count(*) from raw.rating_rows where portfolio = {{ literal(name) }} group by 1 order by 1
