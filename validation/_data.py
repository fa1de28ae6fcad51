"""Where the public recordings are. They are not part of the project."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def reference_data() -> Path:
    return Path(os.environ.get("GAITCORE_REFERENCE_DATA") or ROOT.parent / "shared" / "data")
