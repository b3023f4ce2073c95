"""Vintages and stages worked out with pandas, from rows with the columns of `books`."""

import pandas as pd


def months(days):
    return days.dt.year * 12 + days.dt.month


def loans_of(rows):
    """One row a loan of some snapshots. `is_bad` marks the rows in default."""
    rows = rows.sort_values("day")
    loans = rows.drop_duplicates("loan").set_index("loan")
    last = rows.groupby("loan").day.max()
    bad = rows.loc[rows.is_bad, ["id", "day"]].merge(loans[["id", "day"]].reset_index(), on="id", suffixes=("", "_0"))
    # The borrower's default in the snapshot after a loan's last is that loan's too.
    days = sorted(rows.day.unique())
    until = last.map(dict(zip(days, [*days[1:], days[-1]], strict=True)))
    bad = bad[(bad.day >= bad.day_0) & (bad.day <= bad.loan.map(until))]
    loans["defaulted"] = bad.groupby("loan").day.min()
    return loans[(months(loans.day) - months(loans.made) <= 3)]


def curves(loans, as_of, every, first=pd.Timestamp.min):
    """The loans, defaults and rate by amount at each age that a whole vintage has reached."""
    loans, found = loans[loans.made <= as_of], {}
    for vintage, own in loans.groupby(loans.made.dt.to_period(every).dt.start_time):
        ages = months(own.defaulted) - months(own.made)
        for age in range((as_of.year * 12 + as_of.month - months(own.made).max() + 1) * (vintage > first)):
            rate = own.lent[ages <= age].sum() / own.lent.sum()
            found[vintage.date(), age] = [len(own), int((ages <= age).sum()), rate]
    return found


def transfers(rows, end):
    """The loans and the closing balance, by the stages at both ends of the year."""
    year = rows[rows.day.between(end + pd.offsets.MonthEnd(-12), end)].sort_values("day")
    closing = year[year.day == end].join(year.groupby("loan").stage.first().rename("start"), on="loan")
    return {key: [len(own), own.balance.sum()] for key, own in closing.groupby(["start", "stage"])}


def cohort(rows, day):
    """The performing loans of stages 1 and 2, with the borrower's next default within a year."""
    bad = rows[rows.is_bad & rows.day.between(day, day + pd.offsets.MonthEnd(12))].groupby("id").day.min()
    members = rows[(rows.day == day) & rows.stage.isin(["1", "2"])].join(bad.rename("defaulted"), on="id")
    return members[members.defaulted != day]
