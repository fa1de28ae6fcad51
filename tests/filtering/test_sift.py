import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.interpolate import CubicSpline
from scipy.signal import find_peaks

from gaitcore.analyses.filtering import WARM_UP
from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.filtering import SiftSettings, blocks, kernel, sift
from gaitcore.filtering.engines import emd_package
from gaitcore.filtering.excerpt import mode_table
from tests.support import ROOT
from validation.filtering import gaco01, rms, tones

KINDS = [SiftSettings(sift=kind, pairs=2) for kind in ("plain", "masked", "ensemble")]
each_kind = pytest.mark.parametrize("settings", KINDS, ids=lambda settings: settings.sift)
INNER = slice(2000, -2000)


def noise(length, seed=0):
    return np.random.default_rng(seed).normal(size=length)


@each_kind
@given(arrays(float, st.integers(0, 300), elements=st.floats(-1e4, 1e4) | st.sampled_from([0.0, 1.0, np.nan])))
def test_the_rows_sum_to_any_signal_and_keep_its_gaps(settings, values):
    rows = sift(values, settings=settings)
    np.testing.assert_allclose(rows.sum(axis=0), values, atol=1e-7)
    assert (np.isnan(rows) == np.isnan(values)).all()


@pytest.mark.parametrize("spacing", [1, 40])
def test_one_pass_subtracts_the_mean_of_two_natural_splines(spacing):
    values = CubicSpline(spacing * np.arange(300), noise(300))(np.arange(spacing * 299))
    time = np.arange(len(values))
    envelopes = [CubicSpline(at, values[at])(time) for at in (find_peaks(values)[0], find_peaks(-values)[0])]
    mode = np.empty(len(values))
    assert kernel.sift_mode(values, mode, 1e9, kernel.scratch(len(values)))
    inner = slice(len(values) // 3, -len(values) // 3)
    np.testing.assert_allclose(mode[inner], (values - np.mean(envelopes, axis=0))[inner], atol=1e-9)


@given(arrays(float, st.integers(0, 60), elements=st.integers(-2, 2).map(float)))
def test_the_kernel_stays_within_its_arrays(values):
    """Compiled code does not check its indices, so the spare rows and columns here must stay untouched."""
    guarded = np.full(kernel.scratch(len(values)).size + 64, 7.0)
    work, mode = guarded[32:-32].reshape(6, -1), np.full(len(values) + 16, 7.0)
    kernel.sift_mode(values, mode[8:-8], 0.01, work)
    assert (np.r_[guarded[:32], guarded[-32:], mode[:8], mode[-8:], work[:5, -1]] == 7).all()
    assert np.isfinite(mode).all()


@pytest.mark.filterwarnings("ignore:'where' used")
def test_separable_tones_come_apart_as_they_do_in_the_emd_package():
    parts = tones()
    ours, theirs = sift(parts.sum(axis=0), 3), emd_package().sift.sift(parts.sum(axis=0), max_imfs=3).T
    for part, mine, peer in zip(parts, ours, theirs, strict=False):
        assert rms((mine - part)[INNER]) < 0.05 * rms(part)
        assert rms((mine - peer)[INNER]) < 0.01 * rms(part)


@pytest.mark.parametrize("kind", ["plain", "masked", "ensemble"])
def test_the_engines_agree_away_from_the_ends(kind, capsys):
    values = tones().sum(axis=0)
    ours, theirs = (sift(values, 1, SiftSettings(sift=kind, pairs=1, engine=name)) for name in ("gaitcore", "emd"))
    assert np.abs(ours - theirs).max() > 0
    np.testing.assert_allclose(ours[:, INNER], theirs[:, INNER], atol=1e-6)
    assert capsys.readouterr().out == ""


@each_kind
def test_scale_and_offset_change_nothing_else(settings):
    values = noise(2000)
    rows, moved = sift(values, 5, settings), sift(250 * values + 700, 5, settings)
    np.testing.assert_allclose(moved[:-1], 250 * rows[:-1], atol=1e-6)


def test_reversal_reverses_the_modes_even_with_plateaus():
    values = np.repeat(noise(400), np.random.default_rng(1).integers(1, 5, 400))
    np.testing.assert_allclose(sift(values[::-1], 1)[:, ::-1], sift(values, 1), atol=1e-9)


def test_a_square_wave_of_plateaus_is_one_mode():
    wave = np.tile(np.repeat([1.0, -1.0], 10), 20)
    np.testing.assert_allclose(sift(wave + 5), [wave, np.full(400, 5.0)], atol=1e-12)


@each_kind
@pytest.mark.parametrize("values", [[], [3], [1, 2, 1], np.full(500, 700.1), np.arange(500), [np.nan] * 9])
def test_a_signal_without_oscillation_is_all_residue(settings, values):
    np.testing.assert_array_equal(sift(values, settings=settings), [values])


@each_kind
def test_fewer_modes_are_the_first_of_more(settings):
    np.testing.assert_allclose(sift(noise(3000), 2, settings)[:2], sift(noise(3000), None, settings)[:2], atol=1e-12)


@each_kind
def test_nothing_crosses_a_gap(settings):
    values = np.r_[noise(700), np.nan, 1000 * noise(500, 1)]
    np.testing.assert_allclose(sift(values, 3, settings)[:, :700], sift(values[:700], 3, settings), atol=1e-12)


def test_the_ensemble_follows_its_seed_alone():
    first, again, other = (sift(noise(999), 3, SiftSettings(sift="ensemble", seed=seed)) for seed in (4, 4, 5))
    np.testing.assert_array_equal(first, again)
    assert rms(first[0] - other[0]) > 0.005


def test_blocks_join_without_a_seam(monkeypatch):
    values = np.tile(tones()[:2].sum(axis=0), 3)
    whole = sift(values, 2)
    monkeypatch.setattr(blocks, "BLOCK", 12_000)
    monkeypatch.setattr(blocks, "OVERLAP", 6000)
    joined = sift(values, 2)
    assert not np.array_equal(joined, whole)
    np.testing.assert_allclose(joined, whole, atol=1e-3)


@pytest.mark.parametrize(
    ("values", "most", "said"),
    [([1, np.inf], None, "infinite"), ([[1, 2]], None, "one row"), (["a"], None, "numbers"), ([1], 0, "Most IMFs")],
)
def test_bad_input_is_named(values, most, said):
    with pytest.raises(InvalidValueError, match=said):
        sift(values, most)


def test_a_sift_that_would_take_hours_is_refused():
    with pytest.raises(LimitError, match="fewer ensemble pairs"):
        sift(noise(500_000), settings=SiftSettings(sift="ensemble", pairs=200, engine="emd"))


def test_the_table_gives_each_tone_its_frequency_and_power():
    table = mode_table(np.vstack([tones(), np.zeros(10_000)]), 1000)
    assert table["zero_crossings"].tolist() == table["extrema"].tolist() == [820, 126, 18]
    np.testing.assert_allclose(table["mean_frequency_hz"], [41, 6.3, 0.9])
    np.testing.assert_allclose(table["power_pct"], np.array([1, 2.25, 4]) / 0.0725)


def test_on_real_insoles_masks_keep_the_step_out_of_the_first_mode(data):
    masked, plain = (mode_table(sift(gaco01(), settings=SiftSettings(sift=kind)), 100) for kind in ("masked", "plain"))
    assert masked["power_pct"][0] < 0.05 < 10 < plain["power_pct"][0]
    assert 20 < masked["mean_frequency_hz"][0] < 30
    assert masked["mean_frequency_hz"].is_monotonic_decreasing


@pytest.mark.slow
def test_warming_up_compiles_all_that_any_sift_needs():
    WARM_UP()
    values = noise(3000)
    values.flags.writeable = False
    for settings in KINDS:
        for variant in (values, values[::3], values.astype(np.float32), np.r_[values, np.nan, values]):
            sift(variant, settings=settings)
    assert len(kernel.sift_mode.signatures) == 1


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
def test_numba_and_emd_are_imported_late_and_leave_logging_on():
    code = """
import json, logging, sys
from gaitcore.analyses import filtering
early, logger = [name for name in ("numba", "emd") if name in sys.modules], logging.getLogger("gaitcore")
from gaitcore.filtering.engines import emd_package
emd_package()
print(json.dumps([early, "emd" in sys.modules, logger.disabled]))"""
    assert python(code, cwd=ROOT) == [[], True, False]


@pytest.mark.slow
def test_compiled_code_is_cached_when_the_install_cannot_be_written_to(tmp_path):
    shutil.copytree(ROOT / "gaitcore", tmp_path / "gaitcore", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the folder's place stops root too, which permissions would not.
    (tmp_path / "gaitcore" / "filtering" / "__pycache__").touch()
    code = """
from gaitcore.filtering import kernel, sift
assert len(sift([0, 1] * 20)) == 2
print(len(kernel.sift_mode.stats.cache_hits))"""
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    environment = {name: x for name, x in os.environ.items() if name not in ("NUMBA_CACHE_DIR", "PYTHONPATH")} | homes
    python(code, cwd=tmp_path, env=environment)
    assert python(code, cwd=tmp_path, env=environment) == 1
    shutil.rmtree(tmp_path / "home", ignore_errors=True)
    (tmp_path / "home").touch()
    assert python(code, cwd=tmp_path, env=environment) in ((0, 1) if sys.platform == "win32" else (0,))
