"""The one account of what needs attention, which the report, the console, the notices and the Dagster UI all give."""
