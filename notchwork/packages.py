"""Guards the packages that are installed beside this one, whose ordinary names a user's own code may have too."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parent.parent
IN_THE_CALLER = ("analytics", "dbt_models", "warehouse")


def require_own_packages() -> None:
    """Raises an ImportError if another module stands in for one that the caller's process needs."""
    for name in IN_THE_CALLER:
        if name in sys.modules:
            found = getattr(sys.modules[name], "__file__", None) or f"the imported module {name}"
        else:
            found = getattr(find_spec(name), "origin", None)
        if found and Path(found).resolve() != (ROOT / name / "__init__.py").resolve():
            raise ImportError(
                f'{found} hides the package "{name}" that Notchwork needs, and Python can load only one of that name. '
                "Rename yours, or run from a folder where Python does not find it. Then start Python again.",
                name=name,
            )


def prefer_own_dagster_project() -> None:
    """Imports ours, whatever comes before it on the path. Only Notchwork's own processes need it."""
    sys.path.insert(0, str(ROOT))
    try:
        import_module("dagster_project")
    finally:
        del sys.path[0]
