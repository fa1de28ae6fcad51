import runpy
import subprocess
import sys

import numba
import numpy as np
import pytest

from gaitcore import compiling
from gaitcore.activity import ActivitySettings, analyse_activity
from gaitcore.analyses.activity import WARM_UP
from gaitcore.demo.activity import synthetic_day
from gaitcore.steps.classifier.live import LiveClassifier
from tests.support import ROOT
from tests.test_writing import room_for


@pytest.fixture
def doubling(tmp_path, monkeypatch):
    """Imports a compiled function anew, as each process does."""
    (tmp_path / "doubling.py").write_text("from gaitcore.compiling import compiled\n@compiled\ndef f(x): return 2 * x")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return lambda: runpy.run_path(str(tmp_path / "doubling.py"), run_name=__name__)["f"]


def test_compiled_code_is_kept_for_the_next_start(doubling):
    first, second = doubling(), doubling()
    assert (first(2), second(2)) == (4, 4)
    assert (len(first.stats.cache_hits), len(second.stats.cache_hits)) == (0, 1)


def test_it_runs_with_no_folder_to_keep_it_in(doubling, tmp_path, monkeypatch):
    # A file in a folder's place stops root too.
    (tmp_path / "__pycache__").touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__"))
    made = doubling()
    assert (made(2), made.stats.cache_path) == (4, None)


def test_it_runs_on_a_full_disk(doubling):
    with room_for(2000):
        assert doubling()(2) == 4


@pytest.mark.parametrize("signal", ["foot", "sum"])
def test_the_classifier_gives_the_same_numbers_compiled_or_not(signal, monkeypatch):
    day = synthetic_day([("walking", 20), ("no data", 2), ("running", 20), ("hopping", 9), ("squats", 9)], 128)
    feet = np.column_stack([each.values for each in day.recording.channels[:2]])
    force = feet if signal == "foot" else feet.sum(axis=1, keepdims=True)

    def classified(python_s):
        monkeypatch.setattr(compiling, "_python_left_s", python_s)
        seen = []

        def watch(cycles, comb):
            seen.extend(each.tobytes() for each in (cycles, comb.frequency_hz.values, comb.magnitude_n.values))

        classifier = LiveClassifier(128, force.shape[1], 70, ActivitySettings(signal=signal), watch=watch)
        return classifier.feed(force) + classifier.finish(), seen

    bouts, seen = classified(np.inf)
    assert {"walking", "running"} <= {name for *_, name in bouts}
    assert (bouts, seen) == classified(0)


def test_nothing_is_left_to_compile_after_the_warm_up(monkeypatch):
    WARM_UP()
    monkeypatch.setattr(numba.core.dispatcher.Dispatcher, "compile", lambda *_: pytest.fail("It compiled."))
    recording = synthetic_day([("walking", 20), ("running", 20)]).recording
    for settings in (ActivitySettings(), ActivitySettings(shift_s=0.5, harmonics=3)):
        assert {"walking", "running"} <= set(analyse_activity(recording, settings).bouts["activity"])


@pytest.mark.slow
def test_a_short_recording_never_loads_the_compiler():
    code = "import sys, gaitcore; gaitcore.analyse(gaitcore.sample_recording()); sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
