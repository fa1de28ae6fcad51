"""Make the checkout's virtual environment. This runs before anything is installed, on any Python 3."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
BIN = FOLDER / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")

# The Pythons for which every pinned package has a wheel, newest first. `pin.py` proves it.
_ALL = ("3.14", "3.13", "3.12", "3.11")
SUPPORTED = {
    "win-amd64": _ALL,
    "darwin-arm64": _ALL,
    "darwin-x86_64": _ALL[1:],
    "linux-x86_64": _ALL,
    "linux-aarch64": _ALL,
}
# On Windows `platform.machine` names the processor, and on a Mac `get_platform` may name two.
_DESCRIBE = """
import platform, sys, sysconfig
system = sysconfig.get_platform() if sys.platform == "win32" else sys.platform + "-" + platform.machine()
usual = sys.maxsize > 2**32 and sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(system, "%d.%d" % sys.version_info[:2] + ("" if usual else " (32-bit, free-threaded or not CPython)"))
"""


def run(*command: object) -> None:
    """Run a command in the checkout, with the environment's programs first on the path. Stop if it fails."""
    variables = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    code = subprocess.call([str(part) for part in command], cwd=ROOT, env=variables)
    if code:
        sys.exit(code)


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, check=True, text=True, errors="replace").stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def _describe(*python: str) -> tuple[str, str]:
    """The platform and version of the Python that a command starts. Both are empty if it starts none."""
    system, _, version = _output(*python, "-I", "-c", _DESCRIBE).partition(" ")
    return system, version


def _is_supported(*python: str) -> bool:
    system, version = _describe(*python)
    return version in SUPPORTED.get(system, ())


def _installed() -> Iterator[tuple[str, ...]]:
    """This Python, then those that Windows' launcher lists, as "-V:3.13", "-V:3.14[-64]" or "-3.11-64", then others."""
    yield (sys.executable,)
    for tag in re.findall(r"^\s*(-\S+)", _output("py", "-0"), re.MULTILINE):
        yield "py", re.sub(r"[][]", "", tag)
    for name in (*(f"python{version}" for version in _ALL), "python3", "python"):
        yield (name,)


def advice(system: str, version: str) -> str:
    """Which Python to get, for someone who has only this one."""
    versions = SUPPORTED.get("win-amd64" if system.startswith("win") else system)
    if not versions:
        return f"Gaitcore runs on 64-bit Windows, macOS and Linux. Its packages are not built for {system}."
    where = "python.org/downloads"
    if system.startswith("win"):
        where += ', as "Windows installer (64-bit)"' + ", and not the ARM64 one" * (system == "win-arm64")
    elif system.startswith("linux"):
        where = "your system's package manager"
    return (
        f"Gaitcore needs Python {versions[-1]} to {versions[0]}, and found only others, such as {version} for "
        f"{system}.\n"
        f"Install Python {versions[0]} from {where}. Then start Gaitcore again. Your other Pythons can stay."
    )


def prepare(requirements: str) -> None:
    """Install the pinned packages and the project, unless that has been done for these very files."""
    inputs = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt", requirements))
    wanted = hashlib.sha256(inputs + str(ROOT).encode()).hexdigest()
    stamp = FOLDER / f"{requirements}.installed"
    is_usable = any(BIN.glob("pip*")) and _is_supported(str(PYTHON))
    if is_usable and stamp.exists() and stamp.read_text() == wanted:
        return
    python = () if is_usable else next((each for each in _installed() if _is_supported(*each)), None)
    if python is None:
        sys.exit(advice(*_describe(sys.executable)))
    print(f"Installing {requirements} into {FOLDER}. The first time takes a few minutes.", flush=True)
    try:
        if python:
            subprocess.run([*python, "-m", "venv", "--clear", str(FOLDER)], check=True)
        # Without wheels, pip would compile for minutes before it failed.
        wheels = ["--only-binary", ":all:"] * (requirements == "requirements.txt")
        install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--no-deps"]
        subprocess.run([*install, *wheels, "--requirement", requirements], cwd=ROOT, check=True)
        subprocess.run([*install, "--editable", "."], cwd=ROOT, check=True)
        stamp.write_text(wanted)
    except subprocess.CalledProcessError:
        sys.exit(
            "Gaitcore could not be installed, for the reason above. Check the internet connection, and that "
            "README.md lists this system, and start it again."
        )
    finally:
        if python and not stamp.exists():
            shutil.rmtree(FOLDER, ignore_errors=True)
