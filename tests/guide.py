"""Follows the guide's worked example as a reader would."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from tests.running import NOTCHWORK

DOCS = Path(__file__).parent.parent / "docs"
EXAMPLE = (DOCS / "guide.md").read_text(encoding="utf-8")
STEPS = re.findall(r"```console\n\$ (.*?)\n(.*?)```", EXAMPLE, re.DOTALL)


def follow(folder):
    """What each command prints, with the folder's path left out."""
    shutil.copytree(DOCS / "example", folder, dirs_exist_ok=True)
    for name, settings in re.findall(r"`(\w+\.toml)`.*?```toml\n(.*?)```", EXAMPLE, re.DOTALL):
        (folder / name).write_text(settings)
    environment = os.environ | {"PATH": f"{Path(NOTCHWORK).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = (subprocess.check_output(line, shell=True, cwd=folder, env=environment, text=True) for line, _ in STEPS)
    return [text.replace(f"{folder.resolve()}/", "") for text in printed]
