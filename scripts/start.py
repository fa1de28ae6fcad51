"""Install Gaitcore beside this checkout and open its dashboard. Takes the flags of `gaitcore serve`."""

import sys
from contextlib import suppress

from environment import PYTHON, prepare, run

if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        prepare("requirements.txt")
        run(PYTHON, "app.py", "--demo", "--open", *sys.argv[1:])
