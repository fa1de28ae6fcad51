"""The docs' examples run, and their links lead somewhere."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from types import ModuleType
from unittest import mock

import pytest

import gaitcore
from gaitcore.cli import command_names
from gaitcore.demo.running import Runner, synthetic_run
from tests.released.interface import public_names
from tests.samples import write_samples
from tests.support import ROOT, require, write_csv

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIAL = ROOT / "docs" / "tutorials" / "researcher.md"
# Their commands install or serve. The hosting tests run those, and the HTTP API's examples.
NOT_RUN_HERE = ("README.md", "accounts.md", "hosting.md", "http-api.md")
EXAMPLE = re.compile(r"```(python|sh)\n(.*?)```(?:\n\n```text\n(.*?)```)?", re.S)
GONE_WRONG = r"Traceback|Cannot tell|\b[1-9]\d* with an error"
HANDING_OVER = """
scratch=$1 socket=$2
gaitcore() {
  cat > "$scratch/in"
  echo "$(printf '%q ' "$@")" >&"$socket"
  read -r <&"$socket"
  cat "$scratch/out"
}
"""


def examples():
    for page in (each for each in PAGES if each.name not in NOT_RUN_HERE and each != TUTORIAL):
        for number, found in enumerate(EXAMPLE.findall(page.read_text("utf-8")), 1):
            yield pytest.param(*found, id=f"{page.stem}-{number}")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def links(page):
    """Each as its file and its anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = write_samples(tmp_path_factory.mktemp("samples"))
    write_csv(folder / "run.csv", synthetic_run(Runner(force_asymmetry_pct=12), 60, 250).recording)  # plainly unusual
    return folder


def run_in_bash(code, cli, scratch):
    """What a script prints. Bash runs it, but hands each `gaitcore` to this process, which has done its imports."""
    ours, theirs = socket.socketpair()
    script = f"set -- {shlex.quote(str(scratch))} {theirs.fileno()}\n{HANDING_OVER}\n{code}"
    with theirs, (scratch / "printed").open("w") as stdout:
        command = ["bash", "-euo", "pipefail", "-c", script]
        bash = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stdout, pass_fds=[theirs.fileno()])
    with bash, ours, ours.makefile() as requests:
        for request in requests:
            with (scratch / "in").open() as stdin, mock.patch("sys.stdin", stdin):
                ran = cli(*shlex.split(request))
            assert ran.code == 0, ran.err
            assert not re.search(GONE_WRONG, ran.err)
            (scratch / "out").write_text(ran.out, "utf-8")
            ours.sendall(b"\n")
    assert bash.returncode == 0
    return (scratch / "printed").read_text("utf-8")


@pytest.mark.parametrize(("language", "code", "printed"), list(examples()))
@pytest.mark.slow
def test_an_example_runs_and_prints_what_the_page_shows(
    samples, tmp_path, monkeypatch, capsys, cli, language, code, printed
):
    folder = shutil.copytree(samples, tmp_path / "work")
    monkeypatch.chdir(folder)
    if language == "python":
        for name in dir(gaitcore):  # As in a new process, a module is there only once it is asked for.
            if isinstance(vars(gaitcore).get(name), ModuleType):
                monkeypatch.delitem(vars(gaitcore), name)
        exec(code, {"__name__": "__main__"})
        out, err = capsys.readouterr()
    else:
        require(os.name == "posix" and all(map(shutil.which, ("bash", "jq"))), "the example needs bash and jq")
        out, err = run_in_bash(code, cli, tmp_path), ""
    if printed:
        assert out == printed
        return
    # With no output on the page, it must still give something, and write each file that it names.
    made = {path.name for path in folder.rglob("*")} - {path.name for path in samples.rglob("*")}
    assert out.strip() or made
    assert {Path(name).name for name in re.findall(r"--(?:out|save-calibration) (\S+)", code)} <= made
    assert not re.search(GONE_WRONG, out + err)


@pytest.mark.slow
def test_the_researchers_tutorial_runs_in_order_in_an_empty_folder(tmp_path, monkeypatch, capsys, cli):
    monkeypatch.chdir(tmp_path)
    tutorial = TUTORIAL.read_text("utf-8")
    for language, code, printed in EXAMPLE.findall(tutorial):
        if language == "python":
            exec(code, {"__name__": "__main__"})
            out = capsys.readouterr().out
            assert out == printed or not printed
        else:
            ran = cli(*shlex.split(code)[1:])
            assert ran.code == 0, ran.err
            assert not re.search(GONE_WRONG, ran.out + ran.err)
    named = set(re.findall(r"`(\w+\.(?:csv|svg|pdf|txt))`", tutorial))
    assert "report.pdf" in named
    assert named <= {path.name for path in (tmp_path / "results").iterdir()}


@pytest.mark.slow
def test_the_site_builds_without_a_warning_and_describes_every_public_name(tmp_path):
    """Sphinx warns of a broken link, a missing picture, a page that the sidebar lacks and a faulty docstring."""
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--conf-dir", "docs", ".", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    assert "docs/api.html" in (tmp_path / "index.html").read_text("utf-8")
    reference = (tmp_path / "docs" / "api.html").read_text("utf-8")
    names = [*public_names(), "gaitcore.Recording.crop", "gaitcore.activity.LiveClassifier.feed"]
    assert [name for name in names if f'id="{name}"' not in reference] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    dead = [(to, at) for to, at in links(page) if not to.exists() or (at and at not in anchors(to))]
    assert dead == []


def test_every_source_file_that_a_page_names_exists():
    named = {name for page in PAGES for name in re.findall(r"[` ]([\w/]+\.(?:py|js))[` ]", prose(page))}
    assert named
    named.remove("repeat.py")  # It is in a download, and not in the source.
    assert [name for name in named if not (ROOT / name).exists() and not (ROOT / "gaitcore" / name).exists()] == []


def test_the_readme_lists_every_page_and_the_manual_every_command():
    assert set(PAGES[1:]) - {to for to, _ in links(PAGES[0])} == set()
    manual = prose(ROOT / "docs" / "command-line.md")
    assert [name for name in command_names() if f"`{name}`" not in manual] == []


# The opening words of each row of the README's figures, the rows of the validation page behind it, and its caveats.
HEADLINES = {
    "Flag few": (("Running | 14", "Walking on plates", "Walking with a sensor"), ("left out",)),
    "Find real": (("Parkinson's",), ("people", "not all")),
    "Find limps": (("Runners, ",), ("made", "left out")),
    "Split running": (("Default: events", "Baseline: no filter", "Running | 14"), ("runners", "same force")),
    "Filter": (("Running, 300 Hz | 5", "Insoles, 100 Hz | 5"), ("best-tuned", "added", "runners")),
    "Separate": (("Lever rule", "Kimura"), ("left out", "people")),
    "Classify": (("Left foot | 0.", "The published rule, left"), ("spliced",)),
    "Estimate": (
        ("Real sensor |", "From markers |", "Other lab |", "Linear fit", "Log fit", "Kiernan"),
        ("left out", "from markers"),
    ),
}


def test_the_readmes_figures_are_those_of_the_validation_page_with_their_caveats():
    table = PAGES[0].read_text("utf-8").partition("## How well it does")[2].partition("\n## ")[0]
    rows = [line.strip("| ") for line in table.splitlines() if line.startswith("|")][2:]
    measured = [line.strip("| ") for line in (ROOT / "docs/validation.md").read_text("utf-8").splitlines()]
    for row, (opening, (sources, caveats)) in zip(rows, HEADLINES.items(), strict=True):
        known = re.findall(r"[\d.]*\d", " ".join(line for line in measured if line.startswith(sources)))
        quoted = re.findall(r"[\d.]*\d(?= %| N)|\d\.\d+", row.partition("|")[2])
        assert row.startswith(opening)
        assert quoted
        assert set(quoted) <= set(known), row
        assert all(caveat in row for caveat in caveats)
