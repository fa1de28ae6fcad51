import json
import re
import subprocess
import sys

import pytest

from tests.released.interface import PINNED, broken, public_names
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


def test_everything_public_is_pinned(pinned, now):
    new = {key: set(words) - set(pinned.get(key, ())) for key, words in now.items()}
    assert {key: words for key, words in new.items() if words} == {}, "run python -m tests.released.interface"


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
