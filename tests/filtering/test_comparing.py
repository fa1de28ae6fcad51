import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import gaitcore
from gaitcore.analyses.filtering import ANALYSIS
from gaitcore.analyses.filtering.figures import plots
from gaitcore.analyses.filtering.tables import effect_table, mode_table
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import GaitcoreError, InvalidValueError, UnsuitableRecordingError
from gaitcore.filtering import Filter, FilteringSettings, apply_filter, compare_filters
from gaitcore.filtering.excerpt import LONGEST_EXCERPT
from gaitcore.filtering.settings import METHODS
from gaitcore.recording import Channel, Conditions, Quantity, Recording
from gaitcore.running import analyse_running
from gaitcore.workspace.storage import codec
from tests.support import codes
from validation.filtering import gaco01

RUN = synthetic_run(duration_s=12, rate_hz=500)


def compared(recording, *filters):
    return compare_filters(recording, FilteringSettings.comparing(*filters))


def low(cutoff_hz, **more):
    return Filter("butterworth", cutoff_hz=cutoff_hz, **more)


def shown_everywhere(result, recording):
    """Every way of showing a result, each of which must cope with it."""
    json.dumps(result.to_json(), allow_nan=False)
    assert result.headline.endswith(".")
    assert len(result.sample_table()) == len(result.raw.channel)
    assert (
        result.tables()["filters"]["filter"].nunique()
        == len(effect_table(result, "bw").rows)
        == len(result.filters) + 1
    )
    assert len(mode_table(result).rows) == len(result.modes) - 1
    assert "nan" not in " ".join(figure.value for figure in result.key_figures("bw"))
    assert len(plots(result, recording, "n")) >= 3


def test_steps_are_measured_as_the_running_analysis_measures_them():
    effects = compared(RUN.recording, low(40, order=4)).filters[0].effects
    steps = analyse_running(RUN.recording).steps
    for key in ("impact_peak_n", "peak_n", "loading_rate_n_s", "contact_time_s"):
        assert effects[key].mean == pytest.approx(steps[key].mean(), rel=0.002)
    assert effects["peak_n"].mean == pytest.approx(RUN.steps["peak_n"].mean(), rel=0.005)


def test_a_low_cutoff_is_caught_taking_the_impact_and_the_adaptive_filter_is_not():
    result = compared(RUN.recording, Filter(), low(100), low(12), low(2))
    gentle, high, harsh, ruinous = result.filters
    assert [bool(each.harm) for each in result.filters] == [False, False, True, True]
    assert abs(gentle.effects["loading_rate_n_s"].change_pct) < 2
    assert harsh.effects["impact_peak_n"].mean is None
    assert harsh.effects["loading_rate_n_s"].change_pct < -25
    assert harsh.effects["contact_time_s"].change_pct > 3
    assert ruinous.effects["contact_time_s"].mean is None
    assert (result.best, high.removed_rms < gentle.removed_rms < result.noise) == (gentle, True)
    assert "Butterworth 12 Hz (order 2) and Butterworth 2 Hz (order 2) remove real signal" in result.headline
    assert effect_table(result).rows[3][1] == "Lost"


def test_a_blunted_impact_is_caught_in_a_single_step():
    force = synthetic_run(Runner(impact=0.6), 1, 1000).recording.main_channel.between(0, 0.38)
    result = compared(Recording((force,)), Filter(), low(150), low(20))
    assert result.steps == 1
    assert [bool(each.harm) for each in result.filters] == [False, False, True]
    assert "at one moment" in result.filters[2].harm


def test_much_noise_is_not_taken_for_real_signal():
    noisy = synthetic_run(Runner(noise_n=80), 20, 1000).recording
    assert [each.harm for each in compared(noisy, Filter(), low(100)).filters] == [None, None]


def test_the_papers_recipe_is_warned_of_on_real_insoles(data):
    insole = Recording((Channel("left", gaco01(), 100),))
    plain, masked = (compared(insole, Filter("drop-modes", modes="1", sift=kind)) for kind in ("plain", "masked"))
    assert codes(plain) == {"filter.removes_signal"}
    assert "11.8 %" in plain.notices[0].values["harm"]
    assert plain.filters[0].removed_rms > 150
    assert masked.filters[0].removed_rms < 8
    assert compared(insole, Filter()).warnings == ()
    assert effect_table(masked).headings[1:3] == ["First peak (N)", "Second peak (N)"]
    assert masked.raw.effects["contact_time_s"].mean == pytest.approx(0.75, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_what_is_compared_is_what_is_applied(method):
    chosen = Filter(method, modes="1,2", sift="ensemble", pairs=2)
    (shown,), applied = compared(RUN.recording, chosen).filters, apply_filter(RUN.recording, chosen).main_channel
    np.testing.assert_allclose(shown.channel.values, applied.values, atol=1e-9)
    assert shown.statement.sentence == applied.filtered


def test_friction_and_angle_follow_from_the_forces():
    vertical = RUN.recording.main_channel.with_values(RUN.left_n + RUN.right_n)
    ways = (("ap", -0.3, Quantity.AP_FORCE), ("ml", 0.4, Quantity.ML_FORCE))
    horizontal = [Channel(name, share * vertical.values, 500, way) for name, share, way in ways]
    result = compared(Recording((vertical, *horizontal)), low(50))
    found = result.raw.friction
    assert np.isnan(found.required[vertical.values < 99]).all()
    np.testing.assert_allclose(found.angle_deg[vertical.values > 500], -np.degrees(np.arctan(0.5)), atol=0.01)
    assert result.filters[0].effects["required_friction"].mean == pytest.approx(0.5, abs=0.002)
    assert compared(Recording((vertical,)), low(50)).raw.friction is None


def test_body_weight_comes_from_the_force_when_no_mass_is_given():
    result = compare_filters(replace(RUN.recording, conditions=Conditions()))
    assert 1 / result.scale("bw")[0] == pytest.approx(70 * 9.81, rel=0.02)


def test_a_filter_that_cannot_run_does_not_stop_the_others():
    settings = FilteringSettings(filter_2="butterworth cutoff_hz=300", filter_3="drop-modes modes=29", filter_4="x")
    result = compare_filters(RUN.recording, settings)
    assert [each.number for each in result.filters] == [1]
    assert "Nyquist frequency, 250 Hz" in result.refused[2]
    assert "no IMF 29" in result.refused[3]
    assert len(result.warnings) == 3


def test_a_wrong_channel_or_range_is_named():
    with pytest.raises(InvalidValueError, match=r'no channel "Fz". Choose from "force_vertical_n"'):
        compare_filters(RUN.recording, FilteringSettings(channel="Fz"))
    with pytest.raises(UnsuitableRecordingError, match="ends at 12 s"):
        compare_filters(RUN.recording, FilteringSettings(start_s=50))


def test_of_a_long_recording_the_part_with_the_steps_is_studied():
    standing = np.random.default_rng(0).normal(700, 6, 2 * LONGEST_EXCERPT)
    recording = Recording((Channel("force", np.r_[standing, RUN.recording.main_channel.values, standing], 500),))
    result = compare_filters(recording)
    assert len(result.raw.channel) == LONGEST_EXCERPT
    assert result.raw.channel.start_s < 600 < 610 <= result.raw.channel.end_s
    assert any("busiest 150,000 samples" in warning for warning in result.warnings)


@given(
    arrays(float, st.integers(1, 400), elements=st.floats(-3000, 3000) | st.sampled_from([0.0, 900.0, np.nan])),
    st.sampled_from([0.5, 10, 100, 2000]),
    st.sampled_from(["masked", "plain"]),
)
def test_any_signal_is_shown_or_refused_with_a_reason(values, rate_hz, kind):
    recording = Recording((Channel("force", values, rate_hz), Channel("ap", values / 9, rate_hz, Quantity.AP_FORCE)))
    filters = [Filter(sift=kind), Filter("residual"), Filter("drop-modes", modes="1"), Filter("mode-cutoff")]
    if np.isnan(values).all():
        with pytest.raises(GaitcoreError, match="no samples"):
            compared(recording, *filters)
    else:
        shown_everywhere(compared(recording, *filters), recording)


@pytest.mark.parametrize("level", [0.0, 700.1])
def test_a_constant_signal_is_left_as_it_is(level):
    recording = Recording((Channel("force", np.full(900, level), 100),))
    result = compare_filters(recording)
    shown_everywhere(result, recording)
    assert result.headline.endswith("leaves the signal as it is.")
    assert codes(result) == {"filter.no_modes"}


@pytest.mark.parametrize("folder", ["running", "walking", "tibia", "activity"])
def test_real_recordings_of_every_kind_are_shown(data, folder):
    paths = sorted((data / folder).glob("*.csv"))[::9]
    assert paths
    for path in paths:
        recording = gaitcore.read(path)
        shown_everywhere(compare_filters(recording), recording)


def test_the_result_survives_the_cache(tmp_path):
    result = ANALYSIS.run(RUN.recording, FilteringSettings(filter_3="drop-modes modes=1", filter_4="x"))
    codec.write(tmp_path, result)
    again = codec.read(tmp_path)
    assert (again.to_json(), again.refused) == (result.to_json(), result.refused)
    shown_everywhere(again, RUN.recording)
