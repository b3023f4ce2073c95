"""A workspace of three portfolios, and the ways in which it can change from one night to the next."""

import os
import random
import shutil
from datetime import date

LABELS = ["AA", "A", "BBB", "BB", "B"]
SETTINGS = """
[economies.home]
gdp = { file = "gdp.csv" }
[portfolios.loans]
files = "loans_*.csv"
scale = "agency_letter"
history = "snapshots"
economy = "home"
segments = "region"
columns = { entity = "id", date = "day", rating = "grade", pd = "pd" }
default_files = [{ file = "register.csv", entity = "id", date = "day" }]
[portfolios.model]
files = "model.csv"
scale = "agency"
columns = { entity = "id", date = "day", rating = "grade" }
[portfolios.agency]
files = "agency_*.csv"
scale = "agency"
bad_rows = "set_aside"
columns = { entity = "id", date = "day", rating = "grade" }
[projections.ahead]
portfolio = "loans"
driver = "gdp"
correlation = 0.1
scenarios.slump = { file = "slump.csv" }
[benchmarks.check]
portfolio = "model"
model = "model"
against.agency = ["agency"]
"""
FURTHER = """[portfolios.further]
files = "model.csv"
scale = "agency"
columns = { entity = "id", date = "day", rating = "grade" }
"""


class Changing:
    def __init__(self, folder, seed):
        self.folder, self.draw, self.output = folder, random.Random(seed), folder / "output"
        self.config = folder / "notchwork.toml"
        self.config.write_text(SETTINGS)
        for year in range(2010, 2018):
            self._ratings(f"loans_{year}.csv", f"{year}-12-31")
        self._ratings("model.csv", "2014-03-31", "2016-03-31")
        # Only the second file tells the order of day and month in the first.
        self._ratings("agency_a.csv", "03/04/2013", "05/06/2015", "01/02/2017")
        self._ratings("agency_b.csv", "01/25/2014")
        (folder / "register.csv").write_text("id,day\n" + "".join(f"{id},{2011 + id % 7}-05-01\n" for id in range(12)))
        self.change_a_macro_file()

    def _ratings(self, name, *days):
        rows = (
            f"{id},{day},{self.draw.choice(LABELS)},0.0{self.draw.randint(1, 9)},{'NS'[id % 2]}\n"
            for day in days
            for id in range(60)
        )
        (self.folder / name).write_text("id,day,grade,pd,region\n" + "".join(rows))

    def _edit(self, old, new):
        text = self.config.read_text()
        assert old in text
        self.config.write_text(text.replace(old, new, 1))

    def _loans(self):
        return sorted(self.folder.glob("loans_*.csv"))

    def add_a_file(self):
        self._ratings("loans_2018.csv", "2018-12-31")

    def remove_a_file(self):
        self._loans()[0].unlink()

    def rename_a_file(self):
        self._loans()[2].rename(self.folder / "loans_renamed.csv")

    def correct_an_old_file_keeping_its_size_and_time(self):
        stat = (file := self._loans()[1]).stat()
        file.write_text(file.read_text().replace(",AA,", ",BB,", 3))
        os.utime(file, ns=(stat.st_atime_ns, stat.st_mtime_ns))

    def settle_the_order_of_dates_the_other_way(self):
        self._ratings("agency_b.csv", "25/01/2014")

    def change_the_register(self):
        with (self.folder / "register.csv").open("a") as file:
            file.write("40,2015-02-01\n")

    def change_a_macro_file(self):
        years = (
            f"{year},{100 * 1.02 ** (year - 1990) * self.draw.uniform(0.97, 1.03):.2f}\n" for year in range(1990, 2021)
        )
        (self.folder / "gdp.csv").write_text("year,gdp\n" + "".join(years))
        self.change_a_scenario()

    def change_a_scenario(self):
        """From 2017, so that it continues GDP wherever as_of cuts that off."""
        known = (self.folder / "gdp.csv").read_text().splitlines()[-4:]
        years = [*known, *(f"{year},{self.draw.uniform(170, 190):.2f}" for year in (2021, 2022))]
        (self.folder / "slump.csv").write_text("\n".join(["year,gdp", *years]))

    def change_the_projection(self):
        self._edit('driver = "gdp"', 'driver = "gdp"\nyears = 4')

    def change_a_threshold(self):
        self._edit("[economies", "[thresholds]\naccuracy_ratio = { amber = 0.9, red = -0.9 }\n[economies")

    def change_a_method(self):
        self._edit("[economies", "[methods]\nconfidence = 0.8\n[economies")

    def change_the_horizons(self):
        self._edit('economy = "home"', 'economy = "home"\nhorizons_months = [12, 24]')

    def change_the_scale(self):
        self._edit("[economies", "[scales.agency]\nmaster_scale = { AA = 0.001, B = 0.05 }\n[economies")

    def set_as_of(self):
        self.config.write_text(f"as_of = {date(2017, 6, 30)}\n{self.config.read_text()}")

    def add_a_portfolio(self):
        self._edit("[portfolios.loans]", f"{FURTHER}[portfolios.loans]")

    def remove_that_portfolio(self):
        self._edit(FURTHER, "")

    def remove_the_benchmark(self):
        self.config.write_text(self.config.read_text().partition("[benchmarks")[0])

    def remove_the_benchmark_with_its_portfolios(self):
        self.config.write_text(self.config.read_text().partition("[portfolios.model]")[0])

    def damage_the_typed_rows(self):
        for file in sorted((self.output / ".work" / "kept" / "sources").rglob("*.*")):
            self._damage(file)

    def damage_a_published_file(self):
        self._damage(self.output / "parquet" / "rating_panel.parquet")

    def delete_what_is_kept(self):
        shutil.rmtree(self.output / ".work" / "kept")

    def _damage(self, file):
        data = bytearray(file.read_bytes())
        data[self.draw.randrange(len(data))] ^= 1
        file.write_bytes(self.draw.choice([data, data[: len(data) // 2]]))


CHANGES = [
    Changing.add_a_file,
    Changing.remove_a_file,
    Changing.rename_a_file,
    Changing.correct_an_old_file_keeping_its_size_and_time,
    Changing.settle_the_order_of_dates_the_other_way,
    Changing.change_the_register,
    Changing.change_a_macro_file,
    Changing.change_a_scenario,
    Changing.change_the_horizons,
    Changing.change_the_scale,
    Changing.set_as_of,
    Changing.remove_the_benchmark,
]
"""Those that reach the counts."""
MISHAPS = [Changing.damage_the_typed_rows, Changing.delete_what_is_kept]
