import numpy as np
import pytest

from gaitcore.errors import ReadError
from gaitcore.recording import Event, Quantity
from gaitcore.running import analyse_running
from tests.readers.writing import PLATE_CENTRE_MM, RATE_HZ, c3d, own_table, plate


def assert_is_the_run(recording, within_n=0.01):
    own = own_table()
    np.testing.assert_allclose(recording.main_channel.values, own["force_vertical_n"], atol=within_n)
    assert recording.main_channel.rate_hz == RATE_HZ


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_each_plate_type_gives_force_and_centre_of_pressure_in_the_lab(read, kind):
    recording, own = read(c3d(*plate(kind))), own_table()
    assert_is_the_run(recording)
    loaded = own["force_vertical_n"] > 100
    (ap,), (ml,), (push,) = (recording.select(q) for q in (Quantity.COP_AP, Quantity.COP_ML, Quantity.AP_FORCE))
    np.testing.assert_allclose(ap.values[loaded], own["cop_ap_mm"][loaded] + PLATE_CENTRE_MM[0], atol=0.1)
    np.testing.assert_allclose(ml.values[loaded], own["cop_ml_mm"][loaded] - PLATE_CENTRE_MM[1], atol=0.1)
    np.testing.assert_allclose(push.values, own["force_ap_n"], atol=0.01)
    assert (ap.edges_mm, ml.edges_mm) == ((100, 1900), (-800, -200))
    assert ml.source == recording.main_channel.source
    assert np.isnan(ml.values[own["force_vertical_n"] < 19]).all()
    assert analyse_running(recording).to_json()["steps"][0]["side"] == "left"


@pytest.mark.parametrize("processor", ["intel", "dec", "mips"])
@pytest.mark.parametrize("integers", [False, True])
def test_every_byte_order_and_number_type_reads_alike(read, processor, integers):
    analog, parameters = plate()
    scales = np.array([0.1, 0.1, 0.1, 50, 50, 50])
    parameters |= {"ANALOG:SCALE": scales * 2, "ANALOG:GEN_SCALE": 0.5, "ANALOG:OFFSET": np.full(6, 100)}
    content = c3d(analog / scales + 100, parameters, processor=processor, integers=integers, per_frame=4)
    assert_is_the_run(read(content), within_n=0.06)


@pytest.mark.parametrize(
    "count", [{}, {"POINT:LONG_FRAMES": 70_000.0}, {"TRIAL:ACTUAL_END_FIELD": np.array([4464, 1])}]
)
def test_70000_frames_are_all_read(read, count):
    analog, parameters = plate()
    force = read(c3d(np.tile(analog, (35, 1)), parameters | count)).main_channel
    assert len(force) == 70_000
    np.testing.assert_allclose(force.values[-2000:], own_table()["force_vertical_n"], atol=0.01)


def test_a_file_that_is_cut_short_says_so(read):
    recording = read(c3d(*plate())[: 9 * 512 + 24 * 1500 + 7])
    assert len(recording.main_channel) == 1500
    assert "holds 1,500 of its 2,000 frames" in recording.warnings[0]


def test_a_point_rate_of_zero_does_not_hide_the_analog_rate(read):
    assert_is_the_run(read(c3d(*plate(), point_hz=0, per_frame=10)))


def test_no_analog_samples_is_named_as_the_cause(read):
    with pytest.raises(ReadError, match="no analog samples"):
        read(c3d(np.empty((10, 0)), {}))


def test_an_unsupported_plate_type_is_named(read):
    with pytest.raises(ReadError, match="plate 1 is of type 7, and only types 1 to 4"):
        read(c3d(*plate(7)))


def test_a_type_4_plate_without_its_calibration_is_not_passed_off_as_newtons(read):
    analog, parameters = plate(4)
    del parameters["FORCE_PLATFORM:CAL_MATRIX"]
    with pytest.raises(ReadError, match="calibration matrix is missing"):
        read(c3d(analog, parameters))


def test_a_plate_that_is_still_in_volts_asks_for_a_scale(read):
    analog, parameters = plate()
    content = c3d(analog / 500, parameters | {"ANALOG:UNITS": ["V"] * 6})
    with pytest.raises(ReadError, match="is in V, not newtons"):
        read(content)
    assert_is_the_run(read(content, force_scale=500))


def test_a_unit_that_is_not_utf8_and_an_accented_file_name(read):
    analog, parameters = plate()
    parameters |= {"ANALOG:UNITS": [*["N"] * 3, *["Nmm"] * 3, b"m/s\xb2"], "ANALOG:LABELS": [*"abcdef", "Right shin z"]}
    recording = read(c3d(np.column_stack([analog, np.full(len(analog), 19.6133)]), parameters), "Müller é.c3d")
    (shin,) = recording.select(Quantity.ACCELERATION, "right")
    assert (recording.name, shin.peak) == ("Müller é.c3d", pytest.approx(2))


def test_events_are_timed_from_the_first_sample_of_a_cropped_file(read):
    analog, parameters = plate()
    parameters |= {
        "EVENT:LABELS": ["Foot Strike", "Foot Off", "RHS", "Start", "Foot Strike"],
        "EVENT:CONTEXTS": ["Left", "Left", "", "General", "Right"],
        "EVENT:TIMES": np.array([[1.0, 1, 1, 1, 0], [0.5, 0.75, 1, 2, 3]]),
    }
    recording = read(c3d(analog, parameters, first_frame=60 * RATE_HZ + 1))
    assert recording.events == (Event(0.5, "left"), Event(0.75, "left", "off"), Event(1.0, "right"))


def test_the_subjects_name_does_not_reach_the_recording(read):
    analog, parameters = plate()
    parameters |= {"SUBJECTS:NAMES": ["Nomen"], "ANALOG:LABELS": [*"abcdef", "Nomen:EMG 1"]}
    recording = read(c3d(np.column_stack([analog, analog[:, 0]]), parameters))
    assert recording.channels[-1].name == "EMG 1"
    assert "Nomen" not in repr(recording)


def test_unsigned_samples_that_the_file_does_not_declare(read):
    analog, parameters = plate(3)
    parameters |= {"ANALOG:SCALE": np.full(8, 0.1), "ANALOG:OFFSET": np.full(8, 32768)}
    assert_is_the_run(read(c3d((10 * analog).round() % 65536 - 32768, parameters, integers=True)), within_n=0.21)
