"""The one way up from the library to the dashboard."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType


def dashboard_module(name: str) -> ModuleType:
    """Import `app`, or a module of `server`.

    Their names are too generic for site-packages, so an installed copy keeps them in `gaitcore/_ui`,
    while a checkout has them beside the package.
    """
    package = Path(__file__).resolve().parents[1]
    folder = package / "_ui" if (package / "_ui" / "pages").is_dir() else package.parent
    if sys.path[0] != str(folder):
        sys.path.insert(0, str(folder))
    return import_module(name)
