"""Everything between the files and the published tables, but statistics and dbt. Nothing here knows of Dagster."""
