"""Make the checkout's virtual environment. This runs before anything is installed, on any Python 3."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
BIN = FOLDER / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")


def run(*command: object) -> None:
    """Run a command in the checkout, with the environment's programs first on the path. Stop if it fails."""
    variables = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    code = subprocess.call([str(part) for part in command], cwd=ROOT, env=variables)
    if code:
        sys.exit(code)


def prepare(requirements: str) -> None:
    """Install the pinned packages and the project, unless that has been done for these very files."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Gaitcore needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    inputs = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt", requirements))
    wanted = hashlib.sha256(inputs + str(ROOT).encode()).hexdigest()
    stamp = FOLDER / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} into {FOLDER}. The first time takes a few minutes.", flush=True)
    if not PYTHON.exists() or not any(BIN.glob("pip*")):
        venv.create(FOLDER, with_pip=True, clear=True, symlinks=os.name != "nt")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--no-deps", "--requirement", requirements)
    run(PYTHON, "-m", "pip", "install", "--quiet", "--no-deps", "--editable", ".")
    stamp.write_text(wanted)
