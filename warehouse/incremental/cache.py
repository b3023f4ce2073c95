"""Keeps a portfolio's typed sources, so that one that has not changed is not read again."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from pathlib import Path

from warehouse import hashing
from warehouse.building.provenance import code_hash
from warehouse.intake.layout import Layout
from warehouse.intake.typed import Account, Typed
from warehouse.loading.inputs import Inputs
from warehouse.loading.typed_folder import TypedFolder

AFTER_INTAKE = {
    "files", "sheets", "economy", "default_files", "company_files", "roll_up", "score_best", "coded_segments",
    "cohort_every", "horizons_months", "max_age_months", "initial_cohort", "initial_auc", "ecb_sample", "compare_with",
    "capital", "risk_drivers",
}  # fmt: skip
"""The keys of a portfolio that have no bearing on how one of its files is typed. Any other may have."""


@dataclass
class SourceCache(TypedFolder):
    inputs: Inputs
    reused: set[Path] = field(default_factory=set, init=False)

    def key(self, name: str, path: Path, layout: Layout) -> str:
        """For the source's contents, the settings that affect it, and the code."""
        scale = replace(layout.scale, agency_notches={}, master_scale={}, groupings={})
        options = layout.options.model_dump(exclude=AFTER_INTAKE)
        # Which years are plausible depends on today's.
        typing = name, options, scale, layout.fields, layout.sets_aside, layout.timezone, date.today().year
        return hashing.key_of(typing, layout.missing_codes, self.inputs.key(path), code_hash())

    def take(self, name: str, layout: Layout, stem: Path) -> Typed | None:
        if not (record := hashing.load(stem.with_suffix(".json"))):
            return None
        typed = Typed(name, layout, stem, Account(**record["account"]))
        if not all(map(hashing.is_intact, typed.files, record["hashes"])):
            return None
        self.reused.add(stem)
        return typed

    def put(self, typed: Typed, path: Path) -> None:
        self.reused.discard(typed.stem)
        self.inputs.require_unchanged(path)
        record = {"account": asdict(typed.account), "hashes": list(map(hashing.file_hash, typed.files))}
        hashing.save(typed.stem.with_suffix(".json"), record)
