"""Gives a portfolio of spreads its grades, after which it is a rater like any other."""

from duckdb import DuckDBPyConnection

from analytics.benchmarking.boundaries import boundaries
from warehouse import database
from warehouse.building.raters import Raters
from warehouse.errors import InputError
from warehouse.schema import raw
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.root import Settings
from warehouse.settings.scales import built_in
from warehouse.templates import literal

REASON = "fewer than two grades have a rated obligor with a spread on this date"


def imply_ratings(db: DuckDBPyConnection, name: str, settings: Settings, raters: Raters) -> None:
    where, scale, own = f"portfolios.{name}.implied_from", settings.scale_of(name), f"portfolio = {literal(name)}"
    anchors = sorted({raters.comparable(where, rater) for rater in settings.portfolios[name].implied_from})
    if any(settings.portfolios[portfolio].implied_from for portfolio, _ in anchors):
        raise InputError(f"{where}: a rater whose ratings are implied cannot set the boundaries.")
    ranks = [scale.ranks[scale.labels[notch]] for notch in built_in("agency").grades]
    in_force = " union all ".join(_in_force(*anchor, settings) for anchor in anchors)
    medians = db.sql(
        f"""with spreads as (
            select entity_id, rating_date as spread_date, {_takes_effect(settings.portfolios[name])} as counts_from,
                arg_max(score, row_id) as spread
            from raw.rating_rows where {own} group by all
        ), consensus as (
            select spread_date, spread, floor(avg(agency_notch) + 0.5)::int as notch from ({in_force})
            group by entity_id, spread_date, spread
        )
        select spread_date, {ranks}[notch] as grade_rank, count(*) as obligors, median(spread) as median_spread
        from consensus group by all"""
    )
    found = boundaries(medians.to_arrow_table().to_pandas(date_as_object=False))
    if found.empty:
        raise InputError(f"{where}: on every date, {REASON.removesuffix(' on this date')}. Do the ids agree?")
    database.append(db, raw.SPREAD_BOUNDARIES, found.assign(portfolio=name))
    db.execute(
        f"""update raw.rating_rows as quotes set grade_rank = (
            select min(grade_rank) from raw.spread_boundaries
            where {own} and spread_date = quotes.rating_date
                and coalesce(quotes.score <= highest_spread * (1 + 1e-12), true)
        ) where {own};
        insert into raw.bad_rows select file_id, source_row, 'no_boundaries', '{REASON}'
        from raw.rating_rows where {own} and grade_rank is null;
        delete from raw.rating_rows where {own} and grade_rank is null"""
    )


def _takes_effect(options: Portfolio) -> str:
    """The day from which a row counts, as dbt's effective_date has it. Intake runs before dbt."""
    if options.history == "events":
        return "rating_date"
    day = f"(rating_date - {options.grace_days})"
    return f"last_day({day} + to_months(((12 - month({day})) % {options.snapshot_months})::int))"


def _in_force(portfolio: str, rater: str, settings: Settings) -> str:
    """A query for the spreads whose obligors this rater has in a performing grade."""
    options = settings.portfolios[portfolio]
    lapses_after = f"last_day(valid_from + to_months({options.snapshot_months})) - 1"
    if options.history == "events":
        lapses_after = f"least(until_date, valid_from + to_months({options.max_age_months or 'null'}))"
    return f"""select spreads.*, agency_notch from spreads asof join (
            select entity_id, {_takes_effect(options)} as valid_from, agency_notch, until_date
            from raw.rating_rows left join raw.scale_grades using (portfolio, grade_rank)
            where portfolio = {literal(portfolio)} and rater = {literal(rater)}
            qualify row_number() over (partition by entity_id, valid_from order by rating_date desc, row_id desc) = 1
        ) as rated on spreads.entity_id = rated.entity_id and counts_from >= valid_from
        where agency_notch is not null and coalesce(counts_from <= {lapses_after}, true)"""
