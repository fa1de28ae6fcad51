"""Axes, signs, units, feet, corrections, sums and joins."""

import json

import numpy as np
import pytest

from gaitcore.errors import InvalidValueError
from gaitcore.readers import Correction, ReadOptions, describe, join
from gaitcore.readers.names import column_named
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.recording import GRAVITY_M_S2, Quantity
from gaitcore.running import analyse_running
from gaitcore.signals.forces import total_cop, total_force
from tests.readers.writing import in_axes, own_table, qualisys, rows, run, times

BUMP = 800 * np.sin(np.linspace(0, np.pi, 41))
WAYS = [(f + a, "+" + up) for up in "xyz" for a in "xyz" for f in "+-" if a != up]


def table(**columns):
    count = len(next(iter(columns.values())))
    return ",".join(["time_s", *columns]) + "\n" + rows(times(count), *columns.values(), delimiter=",")


def plate_table(force, cop):
    return table(**dict(zip(["Fx", "Fy", "Fz", "COPx", "COPy", "COPz"], [*force.T, *cop.T], strict=True)))


def first_side(recording):
    return analyse_running(recording).to_json()["steps"][0]["side"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("R_ground_force_vy", ("force", "y", "right", "")),
        ("1_ground_force_pz", ("centre of pressure", "z", None, "")),
        ("FP2_MX [N·m]", ("moment", "x", None, "N.m")),
        ("LFz", ("force", "z", "left", "")),
        ("vGRF (BW)", ("force", "vertical", None, "BW")),
        ("Fz_V", ("force", "z", None, "V")),
        ("Force (left)", ("force", None, "left", "")),
        ("Front left (kg) force", ("force", None, None, "kgf")),
        ("CoPx/cm", ("centre of pressure", "x", None, "cm")),
        ("Center of pressure Y (in)", ("centre of pressure", "y", None, "in")),
        ("RTibia_AccelZ (m/s²)", ("acceleration", "z", "right", "m/s2")),
        ("Ax (m)", ("centre of pressure", "x", None, "m")),
        ("Loading rate (N/s)", ("other", None, None, "N/s")),
        ("Body weight (N)", ("other", None, None, "N")),
        ("ground_force_py_r", ("centre of pressure", "y", "right", "")),
        ("FP1.ForY", ("force", "y", None, "")),
        ("RF", ("other", None, None, "")),
        ("pelvis_tx", ("other", "x", None, "")),
    ],
)
def test_what_a_name_says(name, expected):
    column = column_named(name)
    assert (column.kind, column.axis, column.side, column.unit) == expected


@pytest.mark.parametrize(("forward", "up"), WAYS)
@pytest.mark.parametrize("sign", [1, -1])
def test_any_lab_axes_and_either_sign_give_the_same_run(read, save, forward, up, sign):
    force, cop = in_axes(forward, up)
    content, own = plate_table(sign * force, cop), own_table()
    recording, loaded = read(content), own["force_vertical_n"] > 100
    for name, quantity in zip(own.columns[1:], ("vertical_force", "ap_force", "cop_ap", "cop_ml"), strict=True):
        (channel,) = recording.select(quantity)
        np.testing.assert_allclose(channel.values[loaded], own[name][loaded], atol=1e-6)
        assert channel.direction_known
    found = describe(save(content))
    assert (found.vertical_axis, found.forward_axis) == (up[1], forward)


def test_an_axis_that_seems_to_point_down_names_no_side_until_the_user_gives_the_direction(read):
    force, cop = in_axes("+y", "-z")
    assert first_side(read(plate_table(-force, cop))) == "A"
    assert first_side(read(plate_table(-force, cop), forward_axis="+y")) == "left"


def test_moments_give_the_centre_of_pressure_and_the_sides(read):
    force, cop = in_axes("+y", "-z")
    recording = read(rows(times(len(force)), -force, np.cross(cop / 1000, -force), delimiter=","))
    own = own_table()
    loaded = own["force_vertical_n"] > 100
    np.testing.assert_allclose(
        total_cop(recording, Quantity.COP_ML).values[loaded], own["cop_ml_mm"][loaded], atol=1e-3
    )
    assert (recording.format, first_side(recording)) == ("AMTI text", "left")


def test_someone_who_goes_both_ways_has_no_direction(save):
    there, back = in_axes("+x", "+z"), in_axes("-x", "+z")
    assert describe(save(qualisys(*map(np.concatenate, zip(there, back, strict=True))))).forward_axis is None


@pytest.mark.parametrize(("swing_n", "stumble_n"), [(90, 0), (250, 700)])
def test_a_walker_who_never_leaves_the_belt_has_a_direction(save, swing_n, stumble_n):
    phase = np.arange(2000) / 110 % 1
    ahead = -np.interp(phase, [0, 0.8, 1], [300, -300, 300])
    force = np.column_stack([0 * phase, 0 * phase, 700 + swing_n * np.cos(2 * np.pi * phase)])
    force[220:230, 2] += stumble_n
    assert describe(save(qualisys(force, np.column_stack([0 * phase, ahead, 0 * phase])))).forward_axis == "-y"


@pytest.mark.parametrize(
    ("unit", "newtons"),
    [("kN", 1000), ("lbf", 4.44822), ("kgf", GRAVITY_M_S2), ("BW", 70 * GRAVITY_M_S2), ("N/kg", 70)],
)
def test_units_of_force(read, unit, newtons):
    assert read(table(**{f"Fz ({unit})": BUMP / newtons}), mass_kg=70).main_channel.peak == pytest.approx(800, 1e-5)


@pytest.mark.parametrize(("name", "option"), [("Fz (BW)", "mass_kg"), ("Fz (V)", "force_scale"), ("Fz", "force_scale")])
def test_what_is_not_newtons_is_asked_about(read, save, name, option):
    content = table(**{name: BUMP / 400})
    with pytest.raises(NeedsAnswerError) as raised:
        read(content)
    found = describe(save(content))
    assert (raised.value.option, found.question.option, found.columns[0].peak) == (option, option, 2)


@pytest.mark.parametrize("gravity", [1, GRAVITY_M_S2])
def test_gravity_shows_the_unit_of_acceleration(read, gravity):
    recording = read(table(ax=0 * BUMP, ay=gravity * (1 + BUMP / 800), az=0 * BUMP))
    assert recording.channels[1].peak == pytest.approx(2)


def test_a_plate_that_rests_at_200_n_and_peaks_at_1000_n_carries_800_n(read):
    force = run().left_n + run().right_n
    recording = read(table(Fz_N=-(200 + 800 * force / force.max())))
    assert recording.main_channel.peak == pytest.approx(1000)
    assert max(step["peak_n"] for step in analyse_running(recording).to_json()["steps"]) == pytest.approx(800, abs=8)


@pytest.mark.parametrize(
    "columns",
    [
        {"left heel (N)": BUMP / 4, "left toe (N)": 3 * BUMP / 4, "left total (N)": BUMP},
        {"F_a": BUMP**2 / 800, "F_b": BUMP - BUMP**2 / 800, "F_c": BUMP},
        {"Fz1": BUMP / 4, "Fz2": 3 * BUMP / 4, "Fz total": BUMP},
        {"Fz": BUMP, "Fz filtered": BUMP},
        {"Force (N)": BUMP, "Force (kgf)": BUMP / GRAVITY_M_S2},
        {"Fx": 0 * BUMP, "Fy": 0 * BUMP, "Fz": BUMP, "Force": BUMP},
        {f"{end} {side} (N)": BUMP / 4 for end in ("front", "rear") for side in ("left", "right")},
    ],
)
def test_no_force_is_counted_twice(read, columns):
    np.testing.assert_allclose(total_force(read(table(**columns))).values, BUMP, atol=1e-5)


def test_corrections_go_before_what_is_detected(read, save):
    content = table(A=-BUMP / 1000, Fz=BUMP, EMG1=BUMP, EMG2=BUMP)
    texts = ["a:quantity=vertical_force,unit=kn,side=left", "Fz:scale=0.5,sign=-1,side=right", "EMG*:ignore"]
    options = ReadOptions(corrections=[Correction.from_text(text) for text in texts])
    left, right = read(content, corrections=options.corrections).channels
    assert (left.side, left.values.max(), right.side, right.values.min()) == ("left", 800, "right", -400)
    found = describe(save(content), options)
    assert [(c.unit, c.sign, c.ignored) for c in found.columns[:3]] == [
        ("kN", -1, False),
        ("N", -1, False),
        ("", 1, True),
    ]
    assert found.layout == describe(save(table(A=BUMP, Fz=BUMP / 2, EMG1=BUMP, EMG2=BUMP))).layout
    assert found.layout != describe(save(table(Fz=BUMP))).layout
    assert ReadOptions.parse(json.loads(json.dumps(options.to_dict()))) == options


def test_a_side_that_is_given_to_a_plates_force_takes_its_centre_of_pressure_along(read):
    recording = read(plate_table(*in_axes("+x", "+z")), corrections=[{"column": "Fz", "side": "left"}])
    assert total_cop(recording, Quantity.COP_ML).side == "left"


def test_reversing_a_centre_of_pressure_from_moments_swaps_the_sides(read, save):
    force, cop = in_axes("+y", "-z")
    content = rows(times(len(force)), -force, np.cross(cop / 1000, -force), delimiter=",")
    (across,) = [column for column in describe(save(content)).columns if column.quantity == Quantity.COP_ML]
    assert first_side(read(content, corrections=[{"column": across.name, "sign": -across.sign}])) == "right"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"corrections": [{"column": "Fq", "side": "left"}]}, 'no column "Fq". The columns are "Fx", "Fz"'),
        ({"corrections": [{"column": "Fz", "unit": "g"}]}, "its unit cannot be g"),
        ({"corrections": [{"column": "*", "ignore": True}]}, "every column is left out"),
        ({"corrections": "Fz"}, "must be a list"),
        ({"vertical_axis": "y"}, "no force along Y"),
        ({"forward_axis": "+z"}, "Z is the vertical axis"),
        ({"sums": [["Fz"]]}, "at least two"),
    ],
)
def test_a_wrong_option_names_its_cause(read, options, cause):
    with pytest.raises(InvalidValueError, match=cause):
        read(table(Fx=BUMP / 9, Fz=BUMP), **options)


def test_four_corner_sensors_are_summed(read):
    content = table(TL=BUMP / 8, TR=BUMP / 8, BL=BUMP / 4, BR=BUMP / 2)
    (total,) = read(content, sums=[["TL", "TR", "B*"]]).channels
    assert (total.quantity, total.peak) == ("vertical_force", pytest.approx(800))


def belts(apart_mm):
    force, cop = in_axes("+y", "+z")
    left = (run().left_n != 0)[:, None]
    return [qualisys(own * force, own * (cop + np.array([x, 0, 0]))) for own, x in ((~left, apart_mm), (left, 0))]


def test_two_belts_are_joined_and_named_by_where_they_lie(read):
    recording = join([read(content) for content in belts(200)])
    assert [channel.side for channel in recording.select(Quantity.VERTICAL_FORCE)] == ["right", "left"]
    assert len({channel.name for channel in recording.channels}) == len(recording.channels)
    assert first_side(recording) == "left"


def test_an_idle_belt_does_not_cost_the_sides(read):
    force, cop = in_axes("+y", "+z")
    noise = np.random.default_rng(0).normal(0, 8, force.shape)
    recording = join([read(qualisys(noise, 40 * noise, "Left")), read(qualisys(force, cop))])
    assert (first_side(recording), recording.warnings) == ("left", ())


def test_summed_plates_keep_a_centre_of_pressure(read):
    force, cop = in_axes("+x", "+z")
    names = [f"{what}{axis}{number}" for number in "12" for what in ("F", "COP") for axis in "xyz"]
    columns = np.column_stack([force / 2, cop + np.array([50, 0, 0]), force / 2, cop - np.array([50, 0, 0])]).T
    recording, own = read(table(**dict(zip(names, columns, strict=True))), sums=[["all"]]), own_table()
    (total,), loaded = recording.select(Quantity.VERTICAL_FORCE), own["force_vertical_n"] > 100
    np.testing.assert_allclose(total.values, own["force_vertical_n"], atol=1e-6)
    np.testing.assert_allclose(
        total_cop(recording, Quantity.COP_AP).values[loaded], own["cop_ap_mm"][loaded], atol=1e-6
    )


def test_files_are_lined_up_by_their_starts_and_must_overlap(read):
    def shin(first_s, side):
        return read("time,acc_z_g\n" + "".join(f"{first_s + at / 100:.2f},1\n" for at in range(200)), side=side)

    recording = join([shin(1_700_000_000.5, "left"), shin(1_700_000_000, "right")])
    assert [(channel.side, channel.start_s) for channel in recording.channels] == [("left", 0.5), ("right", 0)]
    with pytest.raises(InvalidValueError, match="not of one trial"):
        join([shin(1_700_000_000, "left"), shin(1_700_000_100, "right")])


def test_every_option_is_a_flag(cli, save):
    paths = [save(f"A,B\n{rows(BUMP / 2, BUMP / 4, delimiter=',')}", name) for name in ("one.csv", "two.csv")]
    flags = ["--rate", 50, "--sum", "A+B", "--correct", "B:scale=2", "--join", "--file-side", "right", "--json"]
    (found,) = cli("inspect", *paths, *flags).lines
    assert [(c["side"], round(c["peak"])) for c in found["channels"]] == [("right", 800), ("left", 800)]
    weighed = cli("inspect", save(table(Fz_BW=BUMP / 800)), "--mass", 100, "--json").lines[0]
    assert weighed["channels"][0]["peak"] == pytest.approx(100 * GRAVITY_M_S2)
    assert "travel is along -X" in cli("inspect", save(plate_table(*in_axes("+x", "+z"))), "--forward-axis", "-x").out
    assert "is not of the form" in cli("inspect", paths[0], "--correct", "A:colour=red").err
