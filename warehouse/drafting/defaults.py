"""Defaults that a column other than the rating records."""

from warehouse.drafting import headings
from warehouse.drafting.draft import Draft
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import DEFAULT_WORD
from warehouse.spelling import fold

YES = {"1", "1.0", "y", "yes", "true", "j", "ja"}
MOST_STATUSES = 10


def draft_default_column(sample: Sample, draft: Draft, default: str | None) -> None:
    """`default` is the scale's label for one."""
    roles = draft.values["columns"]
    for name, values in sample.rows.drop(columns=list(roles.values())).items():
        is_flag = bool(sample.words[name].intersection(headings.DEFAULTS))
        labels = list(values.dropna().unique()[: MOST_STATUSES + 1])
        marks = [label for label in labels if DEFAULT_WORD.fullmatch(fold(label)) or (is_flag and fold(label) in YES)]
        if not marks or len(labels) > (2 if is_flag else MOST_STATUSES):
            continue
        actions = dict.fromkeys(marks, default or "Default")
        if default and sample.rows[roles["rating"]][values.isin(marks)].isna().all():
            roles["action"] = name
            draft.guess("actions", actions, f'The rows that "{name}" marks as defaults have no rating.')
        else:
            scale = "" if default else ', "Default" to the scale\'s defaults,'
            reason = f'CHECK: "{name}" seems to mark defaults, which are not counted. If it means in default on the '
            draft.offer(
                f'{reason}row\'s date, add action = "{name}" to columns{scale} and this line:', ("actions", actions)
            )
        return
