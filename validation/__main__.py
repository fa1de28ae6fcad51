import sys

from validation._data import reference_data
from validation._document import main

OPENING = """
# Validation

Each method on public recordings, beside its paper's figure and a plain baseline. `python -m validation` rewrites
this page; `python -m validation running` prints one section. Both need the recordings, which are not part of the
project, in the folder that `GAITCORE_REFERENCE_DATA` names (default `../shared/data`).
"""

if not reference_data().is_dir():
    sys.exit(f"There are no recordings at {reference_data()}. Set GAITCORE_REFERENCE_DATA.")
main("validation", OPENING)
