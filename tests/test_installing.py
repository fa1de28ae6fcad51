"""Installed outside the checkout, the dashboard is whole."""

import json
import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from urllib.request import urlopen

import pytest

from tests.support import ROOT, serving

DASHBOARD = ("assets", "components", "pages", "server")


def names_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in files if path.parent.name != "__pycache__" and path.name[0] != "."}


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(_folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_serves_the_same_pages_and_styles(source, tmp_path):
    home = tmp_path / "env"
    venv.create(home, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    packages, programs = Path(paths["purelib"]), Path(paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--python", home, "install", "--quiet", "--no-deps", "--no-compile"]
    subprocess.run([*pip, source(tmp_path)], check=True)
    assert {path.name.split("-")[0] for path in packages.iterdir()} == {"gaitcore"}
    if source is wheel:
        assert names_in(packages / "gaitcore") == names_in(ROOT / "gaitcore") | {
            Path("_ui/app.py"),
            *(Path("_ui", folder, name) for folder in DASHBOARD for name in names_in(ROOT / folder)),
        }
    # The dependencies are borrowed. A folder named in a .pth has its own .pth files ignored, the checkout's among them.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    # The demo runs every analysis, which compiles for a while, and once is enough.
    flags = ["--demo"] * (source is wheel)
    with serving(tmp_path / "data", *flags, command=(programs / "gaitcore", "serve"), cwd=tmp_path, env=clean) as url:
        named = re.findall(r'"(/assets/all[^"]+)"', urlopen(url).read().decode())
        joined = "".join(urlopen(url + each).read().decode() for each in named)
        for asset in (path for path in (ROOT / "assets").rglob("*") if path.is_file()):
            name = asset.relative_to(ROOT).as_posix()
            assert urlopen(f"{url}/{name}").read()
            assert asset.suffix not in (".css", ".js") or asset.read_text("utf-8") in joined
        navigation = json.dumps(json.load(urlopen(f"{url}/_dash-layout")))
    assert '"/upload"' in navigation
    assert '"/symmetry"' in navigation
