"""The working database: gathers what intake has typed, records its provenance, checks it, and runs Spark."""
