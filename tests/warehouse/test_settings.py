import pytest

from tests.warehouse.reading import intake, portfolio, refusal


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (portfolio("horizon_months = [12]"), 'key "horizon_months" in [portfolios.p]. Did you mean "horizons_months"?'),
        (portfolio().replace("agency", "agncy"), 'scale "agncy" is not defined. Did you mean "agency"?'),
        (portfolio(columns='date = "date", rating = "rating"'), 'columns must name "entity"'),
        (portfolio('history = "snapshots"\nhorizons_months = [18]'), "18 months ends between two snapshots"),
        (portfolio("horizons_months = [0]"), "greater than or equal to 1"),
        (portfolio("grace_days = 5"), "grace_days needs history"),
        ("as_of = 2020\n" + portfolio(), "Write a whole date"),
        ('timezone = "Europe/Stokholm"\n' + portfolio(), "Europe/Stockholm"),
        ('memory_limit = "lots"\n' + portfolio(), "is not a size"),
        ('[scales.s]\ngrades = ["A", "B"]\ndefaults = ["B"]\n' + portfolio(), '"B" is listed twice'),
        ('[scales.agency]\naliases = { X = "AAB" }\n' + portfolio(), 'alias "X" leads nowhere'),
        (portfolio('table = "t"'), 'or on Spark a "table", but not both'),
        (portfolio('table = "t"').replace('files = ["r*"]', ""), "table and order_by need each other"),
        (portfolio('table = "t"\norder_by = "n"').replace('files = ["r*"]', ""), 'needs engine = "spark"'),
        (portfolio().replace("r*", "hdfs:///book"), 'portfolios.p: files at a URI need engine = "spark"'),
        (
            portfolio('default_files = { table = "t", entity = "id", date = "d" }'),
            "default_files: a table in a catalog",
        ),
        ('engine = "spark"\neconomies.e.gdp.file = "s3a://b/gdp.csv"\n' + portfolio(), "Give a path, not a URI"),
        ('engine = "spark"\n' + portfolio().replace("r*", "hdfs:///book/**/*"), "Name the folder itself"),
        ('spark.master = "yarn"\n' + portfolio(), "A cluster needs a folder"),
        ('spark.database = "a; drop"\n' + portfolio(), "is not a name of small letters"),
        ('spark.config.spark.hadoop.fs.s3a.secret.key = "x"\n' + portfolio(), '"spark.hadoop.fs.s3a.secret.key" would'),
        ('connections.core = "postgresql://risk:secret@db/core"\n' + portfolio(), "keys, not '<address>'"),
        ("[portfolios.p", "is not valid TOML"),
        (" ", '"portfolios" is missing'),
    ],
)
def test_a_fault_is_named(tmp_path, settings, words):
    assert words in refusal(tmp_path, "id,date,rating\na,2020-01-01,A\n", settings)


@pytest.mark.parametrize(("more", "months"), [("", 3), ('cohort_every = "year"', 12)])
def test_counts_are_published_at_their_own_spacing(tmp_path, more, months):
    settings = portfolio(
        f'history = "counts"\nsnapshot_every = "quarter"\n{more}', 'date = "d", rating = "r", count = "n"'
    )
    db = intake(tmp_path, "d,r,n\n2020-03-31,A,5\n", settings)
    assert db.execute("select cohort_months from raw.portfolio_settings").fetchall() == [(months,)]
