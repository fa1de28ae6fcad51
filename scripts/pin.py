"""Rewrite the two requirements files from pyproject.toml, for every system. Needs `uv`; arguments go to it."""

import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT


def compile_into(path: Path, *flags: str) -> list[str]:
    """Versions that `path` pins already are kept where they still fit."""
    options = ["--quiet", "--universal", "--python-version", "3.11", "--no-header", "--no-annotate", *sys.argv[1:]]
    subprocess.run(["uv", "pip", "compile", "pyproject.toml", "-o", path, *options, *flags], cwd=ROOT, check=True)
    return path.read_text("utf-8").splitlines()


if __name__ == "__main__":
    for_users = compile_into(ROOT / "requirements.txt")
    development = ROOT / "requirements-dev.txt"
    with tempfile.TemporaryDirectory() as folder:
        both = Path(folder) / "both.txt"
        both.write_text("\n".join(development.read_text("utf-8").splitlines()[1:]), "utf-8")
        every = compile_into(both, "--extra", "dev", "--constraint", "requirements.txt")
    extra = [line for line in every if line not in for_users]
    development.write_text("\n".join(["-r requirements.txt", *extra, ""]), "utf-8")
