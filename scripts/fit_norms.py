"""Fit the profile's norms to the public recordings of healthy people, by the rule in `profile/norms.py`."""

import json
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.profile.norms import FITTED
from gaitcore.results import plain
from validation._norms import fitted

found = json.dumps({key: plain(fitted(key)) for key in REFERENCES})
rounded = json.loads(found, parse_float=lambda x: round(float(x), 4))
FITTED.write_text(json.dumps(rounded).replace("}, ", "},\n ") + "\n", "utf-8")
print(f"Wrote {FITTED}")
