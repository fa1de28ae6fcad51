"""Derive the default limits from the public recordings of healthy people, by the rule in `symmetry/limits.py`."""

import json
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.results import plain
from gaitcore.symmetry.metrics import FITTED
from validation._healthy import limits

built = {key: limits(reference) for key, reference in REFERENCES.items()}
found = json.dumps(
    {key: {"recordings": each.recordings, "calibration": plain(each.calibration)} for key, each in built.items()}
)
FITTED.write_text(json.dumps(json.loads(found, parse_float=lambda x: round(float(x), 4)), indent=1) + "\n", "utf-8")
print(f"Wrote {FITTED}")
