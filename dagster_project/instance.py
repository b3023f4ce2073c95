"""Dagster's home in the output folder, which the command line and the UI share."""

from pathlib import Path

import yaml

from warehouse.output import Output

CONFIG_VARIABLE = "NOTCHWORK_CONFIG"
OUTPUT_VARIABLE = "NOTCHWORK_OUTPUT"
PREFIX_VARIABLE = "NOTCHWORK_PREFIX"

_FILES = {
    "dagster.yaml": {
        "telemetry": {"enabled": False},
        # For the terminal. A run's page in the UI has every event.
        "python_logs": {"python_log_level": "WARNING"},
        "nux": {"enabled": False},
        # The output folder's lock queues runs. Dagster's queue would wait for ever on one that was killed.
        "run_coordinator": {"module": "dagster.core.run_coordinator", "class": "DefaultRunCoordinator"},
    },
    "workspace.yaml": {
        "load_from": [{"python_module": {"module_name": "dagster_project.definitions", "location_name": "notchwork"}}]
    },
}


def dagster_home(output: Output) -> Path:
    home = output.work / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    for name, contents in _FILES.items():
        file, text = home / name, yaml.safe_dump(contents)
        if not file.exists() or file.read_text(encoding="utf-8") != text:
            file.write_text(text, encoding="utf-8")
    return home
