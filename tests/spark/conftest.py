import os

from tests.spark.comparing import FOR_SMALL_BOOKS

# On small books, Java's optimising compiler takes more time than it saves, and Spark's large pages only feed the
# garbage collector.
OPTIONS = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=512m -XX:+UseSerialGC -XX:MetaspaceSize=400m"
SETTINGS = " ".join(f"-D{key}={value}" for key, (value, _) in FOR_SMALL_BOOKS.items())
os.environ.setdefault("JAVA_TOOL_OPTIONS", f"{OPTIONS} -Dspark.buffer.pageSize=1m {SETTINGS}")
