import os
import platform

from validation._document import main

OPENING = f"""
# Benchmarks

Each figure is a ratio to a peer measured in the same run, as the quickest of several turns. `python -m benchmarks`
rewrites this page; `python -m benchmarks running` prints one section. Measured on {os.cpu_count()} {platform.machine()}
cores under {platform.system()}, with Python {platform.python_version()}.
"""

if __name__ == "__main__":
    main("benchmarks", OPENING)
