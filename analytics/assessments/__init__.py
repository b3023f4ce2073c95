"""Four verdicts for each rater, from tests whose false alarms are measured together."""
