import json
import re
import subprocess
import sys

import pytest

from tests.released.interface import PINNED, broken, promised, public_names, without_upgrades
from tests.support import ROOT


@pytest.fixture(scope="module")
def now():
    """From a process of its own, since Dash's pages register themselves when they are imported."""
    code = "import json; from tests.released.interface import current; print(json.dumps(current()))"
    return json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT))


@pytest.fixture(scope="module")
def pinned():
    return json.loads(PINNED.read_text("utf-8"))


def test_nothing_that_was_released_is_gone(pinned, now):
    assert broken(pinned, now) == []


def test_everything_that_users_are_shown_is_pinned(pinned, now):
    new = {key: set(words) - set(pinned.get(key, ())) for key, words in promised(now).items()}
    assert {key: words for key, words in new.items() if words} == {}, "run python -m tests.released.interface"


def test_only_what_the_docs_name_is_promised():
    docs = "The `strides` have `peak_n`, and a steady_release_s.\n```sh\ncurl $URL/api/recordings/$ID\n```"
    now = {
        "JSON of peak-grf strides": ["peak_n", "steady_release_s"],
        "JSON of peak-grf event_fits": ["peak_n"],
        "routes": ["GET /api/recordings/<>", "DELETE /api/recordings/<>", "PUT /uploads/<>"],
        "flags of peak-grf": ["--mass"],
        "arguments of gaitcore.read": ["path", "options=", "*", "scratch="],
    }
    assert promised(now, docs=docs) == {
        "JSON of peak-grf strides": ["peak_n"],
        "routes": ["GET /api/recordings/<>"],
        "flags of peak-grf": ["--mass"],
        "arguments of gaitcore.read": ["path", "options=", "*"],
    }


def test_a_promise_is_dropped_only_with_an_upgrade_step():
    changelog = "### Changed\n\n- `b` is gone.\n\n### To upgrade\n\n- Write `d` for `a`, and mind `c`.\n"
    assert without_upgrades({"f": ["a=", "b=", "c="]}, {"f": ["c="]}, changelog) == {"f": ["b=", "c="]}


@pytest.mark.parametrize(
    ("now", "fault"),
    [
        (["a", "b=", "c=", "*", "k="], None),
        (["a", "b=", "*", "j=", "k="], None),
        (["a", "*", "k="], "lost b="),
        (["a", "b", "*", "k="], "lost b="),
        (["a", "c=", "b=", "*", "k="], "changed places"),
        (["a", "b=", "*", "j", "k="], "now need j"),
    ],
)
def test_a_change_of_arguments_is_a_break_unless_old_calls_still_work(now, fault):
    faults = broken({"arguments of f": ["a", "b=", "*", "k="]}, {"arguments of f": now})
    assert fault in faults[0] if fault else faults == []


def test_the_docs_list_exactly_the_public_names():
    table = (ROOT / "docs" / "python.md").read_text("utf-8").partition("## What is public")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `(gaitcore[\w.]*)` \|(.*)\|$", table, re.M)
    listed = {f"{module}.{name}" for module, names in rows for name in re.findall(r"`(\w+)`", names)}
    assert listed == set(public_names())
