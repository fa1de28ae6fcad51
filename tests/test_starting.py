"""Starting on the laptops that coaches have. The Pythons here are shell scripts that only say what they are."""

import importlib.util
import mimetypes
import os
import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from server import create_server
from tests.support import ROOT

_SPEC = importlib.util.spec_from_file_location("environment", ROOT / "scripts" / "environment.py")
environment = importlib.util.module_from_spec(_SPEC)
_SPEC.loader.exec_module(environment)

PYTHON = """#!/bin/sh
PATH=/usr/bin:/bin
case "$1 $2" in
  "-I -c") echo "{described}" ;;
  "-m venv") rm -rf "$4"; mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; touch "$4/bin/pip" ;;
  "-m pip") exit ${{PIP_EXITS:-0}} ;;
esac
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a Python on a laptop that has none. The one named "first" runs the script."""
    if os.name == "nt":
        pytest.skip("the stand-ins are shell scripts")
    folder = tmp_path / ".venv"
    for name, path in {"FOLDER": folder, "BIN": folder / "bin", "PYTHON": folder / "bin" / "python"}.items():
        monkeypatch.setattr(environment, name, path)
    monkeypatch.setattr("sys.executable", str(tmp_path / "first"))
    monkeypatch.setenv("PATH", str(tmp_path))

    def write(name, described="", script=PYTHON):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(script.format(described=described, here=tmp_path))
        (tmp_path / name).chmod(0o755)

    return write


def prepared():
    environment.prepare("requirements.txt")
    return environment._describe(str(environment.PYTHON))


@pytest.mark.parametrize(
    ("system", "first", "chosen"),
    [("darwin-arm64", "3.9", "3.14"), ("darwin-x86_64", "3.14", "3.13"), ("linux-x86_64", "3.11", "3.11")],
)
def test_a_supported_python_is_chosen(install, system, first, chosen):
    install("first", f"{system} {first}")
    for version in ("3.13", "3.14", "3.15"):
        install(f"python{version}", f"{system} {version}")
    assert prepared() == (system, chosen)


@pytest.mark.parametrize(("listed", "tag"), [("-V:3.13", "-V:3.13"), ("-V:3.13[-64]", "-V:3.13-64"), ("-3.13-64",) * 2])
def test_windows_launcher_gives_the_x64_python_of_an_arm_laptop(install, listed, tag):
    install("first", "win-arm64 3.14")
    install("x64", "win-amd64 3.13")
    launcher = f"""#!/bin/sh
asked=$1; shift
case $asked in
  -0) echo " -V:3.14-arm64 *  Python 3.14 (ARM64)"; echo " {listed}  Python 3.13 (64-bit)" ;;
  {tag}) {{here}}/x64 "$@" ;;
  *) {{here}}/first "$@" ;;
esac
"""
    install("py", script=launcher)
    assert prepared() == ("win-amd64", "3.13")


@pytest.mark.parametrize(
    ("only", "said"),
    [
        ("win-amd64 3.15", "Install Python 3.14"),
        ("win32 3.13", "64-bit"),
        ("win-arm64 3.14", "not the ARM64"),
        ("darwin-x86_64 3.14", "Install Python 3.13"),
        ("linux-armv7l 3.11", "not built for linux-armv7l"),
    ],
)
def test_with_none_it_says_which_to_get_and_makes_nothing(install, only, said):
    install("first", only)
    with pytest.raises(SystemExit, match=said):
        prepared()
    assert not environment.FOLDER.exists()


def test_a_failed_install_is_not_kept_and_a_failed_update_removes_nothing(install, monkeypatch):
    install("first", "linux-x86_64 3.12")
    monkeypatch.setenv("PIP_EXITS", "1")
    with pytest.raises(SystemExit, match="could not be installed"):
        prepared()
    assert not environment.FOLDER.exists()
    monkeypatch.setenv("PIP_EXITS", "0")
    prepared()
    monkeypatch.setenv("PIP_EXITS", "1")
    assert prepared() == ("linux-x86_64", "3.12")
    with pytest.raises(SystemExit):
        environment.prepare("requirements-dev.txt")
    assert environment.PYTHON.exists()


def test_an_environment_left_by_an_unsupported_python_is_replaced(install):
    for name in (".venv/bin/python", ".venv/bin/pip", "first"):
        install(name, "darwin-arm64 3.15")
    install("python3.12", "darwin-arm64 3.12")
    assert prepared() == ("darwin-arm64", "3.12")


@pytest.mark.parametrize("system", environment.SUPPORTED)
def test_each_platform_has_one_pin_that_fits_each_dependency(system):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*project["dependencies"], *(each for own in project["optional-dependencies"].values() for each in own)]
    lines = [line for name in ROOT.glob("requirements*.txt") for line in name.read_text("utf-8").splitlines()]
    pins = [Requirement(line) for line in lines if not line.startswith("-r")]
    platform, machine = {"win-amd64": "win32-AMD64"}.get(system, system).split("-")
    for version in environment.SUPPORTED[system]:
        there = {"sys_platform": platform, "platform_machine": machine, "python_full_version": f"{version}.0"}
        there |= {"python_version": version, "os_name": "nt" if platform == "win32" else "posix"}
        pinned = {(pin.name, str(pin.specifier)[2:]) for pin in pins if not pin.marker or pin.marker.evaluate(there)}
        assert len(dict(pinned)) == len(pinned)
        for each in map(Requirement, wanted):
            if each.name != "gaitcore" and (not each.marker or each.marker.evaluate(there)):
                assert dict(pinned)[canonicalize_name(each.name)] in each.specifier, each


@pytest.mark.parametrize("name", ["README.md", "Start Gaitcore.bat"])
def test_the_pythons_that_are_promised_are_those_that_are_supported(name):
    promised = re.findall(r"Python (3\.\d+) to (3\.\d+)", (ROOT / name).read_text("utf-8"))
    assert promised
    assert set(promised) <= {(versions[-1], versions[0]) for versions in environment.SUPPORTED.values()}


def test_assets_have_their_media_types_whatever_the_system_says(store):
    right = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    served = [path for path in (ROOT / "assets").rglob("*.*") if not path.name.startswith(".")]
    for path in served:
        mimetypes.add_type("text/plain", path.suffix)
    server = create_server(store)
    server.static_folder = ROOT / "assets"
    with server.test_request_context():
        for path in served:
            with server.send_static_file(path.relative_to(ROOT / "assets").as_posix()) as answer:
                assert answer.mimetype == right[path.suffix]
