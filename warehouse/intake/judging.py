"""Loads files, holds their rows to the rules, and accounts for those that are not accepted."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows, literal
from warehouse.errors import InputError, Problems, quoted
from warehouse.intake import cells, rules
from warehouse.intake.cells import LoadedFile
from warehouse.intake.reading import Reading
from warehouse.settings.scales import Scale
from warehouse.sources.source import REMARK

MOST_FOOTER_ROWS = 20

Accepted = dict[LoadedFile, str]
"""For each file, the relation of its rows that break no rule."""


class Judge:
    def __init__(self, db: DuckDBPyConnection, name: str, portfolio: Reading, scale: Scale) -> None:
        self.db, self.name, self.portfolio, self.scale = db, name, portfolio, scale
        self.rules = rules.rules_for(portfolio, scale)
        self.named = portfolio.columns.named()

    def accept(self, paths: dict[str, Path], first_file_id: int) -> Accepted:
        """The relations hold only until the next files are judged."""
        files, problems = [], Problems()
        for file_id, (name, path) in enumerate(paths.items(), start=first_file_id):
            with problems.collect():
                files.append(cells.load_file(self.db, file_id, name, path, self.portfolio))
        accepted = {}
        with problems.collect():
            for role in sorted({"date", "until"}.intersection(self.named)):
                cells.map_dates(self.db, files, role, self.portfolio)
            cells.map_labels(self.db, files, self.portfolio, self.scale)
            for file in files:
                with problems.collect():
                    accepted[file] = self._judge(file)
        problems.raise_any()
        self._require_rows(files)
        return accepted

    def _judge(self, file: LoadedFile) -> str:
        """Accounts for the file's rows, and returns the relation of those that break no rule."""
        db, rows = self.db, rules.judged(self.db, file, self.portfolio, self.rules)
        db.execute(f"create or replace temp table broken as {rules.broken_rows(rows, self.rules)}")
        footer_rows = self._drop_footer(file, rows) if count_rows(db, "broken") else 0
        if self.portfolio.bad_rows == "fail" and count_rows(db, "broken"):
            raise InputError(*rules.describe(db, file.source.name, "broken", self.rules))
        db.execute(f"insert into raw.bad_rows select {file.file_id}, source_row, rule, reason from broken")
        data_rows = count_rows(db, file.table)
        filtered_rows = data_rows - count_rows(db, file.kept)
        db.execute(
            "insert into raw.rating_files values (?, ?, ?, ?, ?, ?, 0)",
            [file.file_id, self.name, file.source.name, data_rows, footer_rows, filtered_rows],
        )
        return f"(from {rows} where broken is null)"

    def _drop_footer(self, file: LoadedFile, rows: str) -> int:
        """Removes the notes and totals that close a file: last rows with nothing like a date or a rating."""
        is_data = "date_day is not null or regexp_full_match(date_text, '[-/.\\d]*\\d[-/.]\\d[-/.\\d]*')"
        described = [
            key for key in cells.wanted_columns(self.portfolio) if not key.startswith(("entity", "date", "keep"))
        ]
        is_described = f"coalesce({', '.join(described)}) is not null"
        if "entity" in self.named:
            # A whole row that follows on, names an obligor and fills its cells is data, however bad.
            is_filled = "date_text is not null and rating_text is not null" if "rating" in self.named else is_described
            is_remark = f"regexp_matches(entity_text, {literal(f'^(?:{REMARK.pattern})')}, 'i')"
            last_rows = f"select source_row + 1 from {file.table} order by source_row desc limit {2 * MOST_FOOTER_ROWS}"
            is_data += f" or (source_row in ({last_rows}) and flaw is null and not {is_remark} and {is_filled})"
        if "date" not in self.named:
            is_data = is_described
        elif "rating" in self.named:
            is_data += " or rating_is_known"
        elif "entity" in self.named:
            is_data += " or (regexp_matches(date_text, '\\d') and coalesce(flaw, '') not like 'looks like a remark%')"
        else:
            is_data += " or not regexp_matches(coalesce(date_text, ''), '^\\PN')"
        [(last,)] = self.db.execute(
            f"select max(source_row) from {rows} where {is_data} or starts_with(flaw, 'is cut off')"
        ).fetchall()
        if last is None:
            return 0
        footer = f"(from {rows} where source_row > {last})"
        if (footer_rows := count_rows(self.db, footer)) > MOST_FOOTER_ROWS:
            return 0
        self.db.execute(f"delete from {file.table} where source_row in (select source_row from {footer})")
        self.db.execute(f"delete from broken where source_row > {last}")
        return footer_rows

    def _require_rows(self, files: list[LoadedFile]) -> None:
        [(kept, bad, reason)] = self.db.execute(
            """select sum(data_rows - filtered_rows), coalesce(sum(bad), 0), min(reason)
            from raw.rating_files left join (
                select file_id, count(*) as bad, arg_min(reason, source_row) as reason from raw.bad_rows group by 1
            ) using (file_id) where file_id in (select unnest(?))""",
            [[file.file_id for file in files]],
        ).fetchall()
        if kept > bad:
            return
        names = quoted((file.source.name for file in files), most=3)
        if kept > 0 and (not self.portfolio.keep or "the row" not in reason):
            raise InputError(f"Every row of {names} is bad. In the first, {reason}.")
        seen = []
        for at, column in enumerate(self.portfolio.keep):
            query = f"select distinct keep_{at} from {files[0].table} where keep_{at} is not null order by 1"
            values = [value for (value,) in self.db.sql(query).limit(1000).fetchall()]
            seen.append(f'Column "{column}" holds {quoted(values, most=10) or "nothing"}.')
        raise InputError(f"keep matches no row of {names}. {' '.join(seen)}")
