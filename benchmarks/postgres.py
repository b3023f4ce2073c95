"""A PostgreSQL server of Debian's package, on loopback, that lasts for a block."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.loopback import free_port

USER, PASSWORD = "risk_reader", "correct-horse"
PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=Path("initdb")).parent


@contextmanager
def server() -> Iterator[str]:
    """Gives the URL of an empty database."""
    port = free_port()
    # PostgreSQL refuses to run as root.
    owner = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD, encoding="utf-8")
        if owner:
            shutil.chown(folder, owner)

        def run(program: str, *arguments: str) -> None:
            command = [str(PROGRAMS / program), "--pgdata=data", *arguments]
            subprocess.run(command, cwd=folder, user=owner, check=True, stdout=subprocess.DEVNULL)

        run("initdb", f"--username={USER}", "--pwfile=password", "--auth=scram-sha-256", "--encoding=UTF8", "--no-sync")
        options = f"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off"
        run("pg_ctl", "start", "--wait", "--log=log", f"--options={options}")
        try:
            yield f"postgresql+psycopg://{USER}:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def load(url: str, table: str, columns: str, file: Path) -> None:
    """Makes a table with those columns from a CSV file that has a header."""
    with file.open("rb") as rows:
        statements = f"create table {table} ({columns})", f"copy {table} from stdin (format csv, header)"
        command = [
            str(PROGRAMS / "psql"),
            url.replace("+psycopg", ""),
            "--quiet",
            *(f"--command={own}" for own in statements),
        ]
        subprocess.run(command, stdin=rows, check=True)
