"""The retail book's floor on Spark: python -m benchmarks.spark_floor FOLDER OUTPUT [PROPERTY=VALUE ...]."""

import sys

from pyspark.sql import SparkSession

MOVES = """
with book as (select *, year(month) * 12 + month(month) as number from files),
starts as (
    select *, number + horizon as end_number from book, values (1), (12), (36) as horizons(horizon)
    where number + horizon <= (select max(number) from book)
)
select starts.number, horizon, starts.product, starts.region, starts.channel, starts.grade, ends.grade as end_grade,
    count(*) as obligors, sum(starts.pd) as pds, sum(starts.balance) as balance
from starts left join book as ends on starts.customer = ends.customer and starts.end_number = ends.number
group by all
"""

if __name__ == "__main__":
    properties = (own.partition("=") for own in sys.argv[3:])
    spark = SparkSession.builder.config(map={key: value for key, _, value in properties}).getOrCreate()
    spark.read.parquet(sys.argv[1]).createOrReplaceTempView("files")
    spark.sql(MOVES).write.parquet(sys.argv[2], mode="overwrite")
