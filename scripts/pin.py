"""Rewrite the two requirements files from pyproject.toml, and prove that every supported platform has their wheels.

Needs `uv`. Arguments go to it.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from environment import ROOT, SUPPORTED

# Resolving for a Python does not need that Python.
COMPILE = ["uv", "pip", "compile", "--no-python-downloads", "--no-header", *sys.argv[1:]]
# The oldest systems that README.md promises.
MACOS = "13.0"
TARGETS = {
    "win-amd64": "x86_64-pc-windows-msvc",
    "darwin-arm64": "aarch64-apple-darwin",
    "darwin-x86_64": "x86_64-apple-darwin",
    "linux-x86_64": "x86_64-manylinux_2_28",
    "linux-aarch64": "aarch64-manylinux_2_28",
}


def compile_into(path: Path, *flags: str) -> list[str]:
    """Versions that `path` pins already are kept where they still fit."""
    options = ["--quiet", "--universal", "--python-version", "3.11", "--no-annotate"]
    subprocess.run([*COMPILE, "pyproject.toml", "-o", path, *options, *flags], cwd=ROOT, check=True)
    return path.read_text("utf-8").splitlines()


def lacking(system: str, version: str) -> str:
    """Why the users' pins cannot be installed there from wheels alone, or nothing if they can."""
    target = ["--python-platform", TARGETS[system], "--python-version", version, "--only-binary", ":all:"]
    command = [*COMPILE, "requirements.txt", *target]
    variables = os.environ | {"MACOSX_DEPLOYMENT_TARGET": MACOS}
    done = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
    print(f"{system}, Python {version}: {'FAILED' if done.returncode else 'every pin has a wheel'}", flush=True)
    return f"{system}, Python {version}:\n{done.stderr}" if done.returncode else ""


if __name__ == "__main__":
    for_users = compile_into(ROOT / "requirements.txt")
    development = ROOT / "requirements-dev.txt"
    with tempfile.TemporaryDirectory() as folder:
        both = Path(folder) / "both.txt"
        both.write_text("\n".join(development.read_text("utf-8").splitlines()[1:]), "utf-8")
        every = compile_into(both, "--extra", "dev", "--constraint", "requirements.txt")
    extra = [line for line in every if line not in for_users]
    development.write_text("\n".join(["-r requirements.txt", *extra, ""]), "utf-8")
    with ThreadPoolExecutor() as pool:
        asked = [pool.submit(lacking, system, each) for system, versions in SUPPORTED.items() for each in versions]
    sys.exit("".join(each.result() for each in asked) or None)
