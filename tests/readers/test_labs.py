"""Layouts, clocks and C3D files as other labs write them."""

import io
import re
import zipfile
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

import gaitcore
from gaitcore.activity.days import day_edges
from gaitcore.errors import LimitError, ReadError
from gaitcore.readers import join
from gaitcore.readers.questions import NeedsPartError, NeedsRateError
from gaitcore.running import analyse_running
from gaitcore.zones import local_zone
from tests.readers import writing
from tests.readers.writing import c3d, plate, rows, times

FORCE = writing.own_table()["force_vertical_n"].to_numpy()
COUNT = np.arange(len(FORCE))
BERLIN = ZoneInfo("Europe/Berlin")


def first_side(recording):
    return analyse_running(recording).to_json()["steps"][0]["side"]


def dflow():
    force, cop = writing.in_axes("-z", "+y")
    cop = np.where(force[:, [1]] > 0, cop / 1000, 37.0)
    names = [f"FP{n}.{what}{axis}" for n in (1, 2) for what in ("Cop", "For") for axis in "XYZ"]
    body = rows(3450 + times(len(force)), 2e6 + COUNT, cop, force, 0 * cop, 0 * force)
    return "\t".join(["TimeStamp", "FrameNumber", *names]) + "\n" + body


def gaitway():
    force, cop = writing.in_axes("+y", "-z")
    head = "Gaitway-3D ASCII DataFile version\t6\nFile date\t01.10.2024\nFile time\t14:52:24\nPatient weight (kg)\t71\n"
    head += "Time (s)\tGRFx lateral (N)\tGRFy fore-aft (N)\tGRFz vertical (N)\tCoPx lateral (m)\tCoPy fore-aft (m)\t"
    body = rows(times(len(force)), -force, cop[:, :2] / 1000, 646 + COUNT // 200, 0 * COUNT, 0 * COUNT)
    return head + "Exercise time (s)\tFzL(N)\tFzR(N)\n" + body


def bertec():
    force, cop = writing.in_axes("+y", "-z")
    names = "Timestamp Fx1 Fy1 Fz1 Fx2 Fy2 Fz2 Mz2 Copx1 Copy1 Copxy1 Copx2 Copy2".replace(" ", ";")
    idle = np.random.default_rng(0).normal(0, 12, force.shape)
    return f"{names}\n" + rows(times(len(force)), idle, -force, 0 * COUNT, idle, cop[:, :2] / 1000, delimiter=";")


def workstation():
    force, cop = writing.in_axes("+x", "+z")
    head = "FORCE PLATES\n200\tHz\n\tCorner 1\t\t\tCorner 2\nPlate#" + "\tX\tY\tZ" * 4
    head += "\n1\t900\t300\t0\t900\t-300\t0\t-900\t-300\t0\t-900\t300\t0\n2" + "\t2000" * 12 + "\n\n"
    names = "".join(f"\t{what}:{axis}" for what in ("COP", "Ref", "Force") for axis in "XYZ")
    head += "\tForce Plate 1" + "\t" * 9 + f"Force Plate 2\nSample #{names * 2}\nUnits:" + ("\tmm" * 6 + "\tN" * 3) * 2
    return head + "\n" + rows(COUNT + 1, cop, 0 * cop, force, np.zeros((len(cop), 9)))


def as_workbook(text):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        cells = re.split("[\t;]", line)
        book.active.append([float(c) if re.fullmatch(r"-?\d+\.?\d*(e-?\d+)?", c) else c or None for c in cells])
    book.save(packed)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (dflow, "Motek D-Flow"),
        (gaitway, "Gaitway-3D"),
        (bertec, "Bertec treadmill"),
        (workstation, "Vicon Workstation"),
    ],
)
def test_a_treadmills_layout_gives_one_force_and_the_sides(read, write, name):
    recording = read(write())
    (force,) = recording.select("vertical_force")
    assert (recording.format, force.rate_hz, first_side(recording)) == (name, 200, "left")
    assert force.values == pytest.approx(FORCE)
    assert recording.select("ap_force")[0].values == pytest.approx(writing.own_table()["force_ap_n"])


def test_a_known_export_saved_as_a_workbook_keeps_its_header(read):
    recording = read(as_workbook(gaitway()))
    assert (recording.format, recording.conditions.mass_kg, recording.start.month) == ("Gaitway-3D", 71, 10)


def test_pasco_runs_are_parts_and_beams_are_not_added_to_their_plate(read):
    names = ["Time (s)", "Force Beam 1 (N)", "Force Beam 2 (N)", "Normal Force (N)", "Parallel Force (N)"]
    run = np.column_stack([times(len(FORCE)), 0.3 * FORCE, 0.7 * FORCE, FORCE, 0.1 * FORCE])
    content = ",".join(["Run #1"] * 5 + ["Run #2"] * 5) + "\n" + ",".join(names * 2) + "\n"
    content += rows(run, run * [1, 1.1, 1.1, 1.1, 1], delimiter=",")
    with pytest.raises(NeedsPartError, match="2 runs"):
        read(content)
    (force,) = read(content, part="Run #2").select("vertical_force")
    assert (force.name, force.peak) == ("Normal Force (N)", pytest.approx(1.1 * FORCE.max()))


def test_tekscan_and_xsensor_pressures_times_area_are_force(read):
    head = "DATA_TYPE MOVIE\nVERSION Tekscan 6.33\nFILENAME C:\\aR.fsx\nSENSOR_TYPE FSCAN\nSENSEL_AREA 25 mm2\n"
    head += "SECONDS_PER_FRAME 0.02\nUNITS KPa\nASCII_DATA @@\n"
    movie = head + "".join(f"\nFrame {at}\nB,{4000 * at},B\n0,4000,0\n" for at in range(1, 5))
    (force,) = read(movie + "@@\n").channels
    assert (force.side, force.rate_hz, list(force.values)) == ("right", 50, pytest.approx([200, 300, 400, 500]))
    assert read(movie + "\nFrame 5\nB,1,B\n").notices[0].title == "Cut short"

    sensor = "SENSOR,HX-{}F S1\nRows,2\nSensel Width (cm),2\nSensel Height (cm),1\nSENSELS\n0,{}\n500,0\n"
    frames = [
        f"FRAME,{at}\nTime, 08:21:17.{at}00\n" + sensor.format("L", 1000) + sensor.format("R", 0) for at in range(5)
    ]
    left, right = read("Units:,kPa\n" + "".join(frames)).channels
    assert (left.side, left.rate_hz, left.peak, right.peak) == ("left", 10, pytest.approx(300), pytest.approx(100))


@pytest.mark.parametrize("torque", ["ground_force_1_my", "ground_force_1_Ty", "ground_torque_1_y"])
def test_an_opensim_torque_is_the_free_moment_and_no_force(read, torque):
    recording = read(f"endheader\ntime\tground_force_1_vy\t{torque}\n" + rows(times(len(FORCE)), FORCE, FORCE / 200))
    assert [channel.quantity for channel in recording.channels] == ["vertical_force", "free_moment"]
    assert recording.channels[1].values == pytest.approx(FORCE / 200)


@pytest.mark.parametrize(("up", "on_body"), [("+z", 1), ("+z", -1), ("-z", -1)])
def test_the_free_moment_is_on_the_body_and_about_up_in_any_axes(read, up, on_body):
    force, cop = writing.in_axes("+y", up)
    free = np.outer(FORCE / 200, [0, 0, int(up[0] + "1")])
    moment = np.cross(cop / 1000 + [0.2, 0.1, 0.04], force) + free
    recording = read(
        "time,Fx,Fy,Fz,Mx,My,Mz\n" + rows(times(len(FORCE)), on_body * force, on_body * moment, delimiter=",")
    )
    assert recording.select("free_moment")[0].values[FORCE > 25] == pytest.approx(FORCE[FORCE > 25] / 200, abs=1e-3)


def test_a_frame_counter_overrules_stamps_that_bunch_up(read):
    stamps = np.where(COUNT % 300 > 270, (COUNT // 300 + 1) * 300 - 1, COUNT) / 200 + COUNT % 7 * 1e-5
    kept = (COUNT < 1000) | (COUNT >= 1050)
    force = read("Time\tFrame\tFz (N)\n" + rows(stamps[kept], COUNT[kept], FORCE[kept])).main_channel
    assert force.rate_hz == 200
    assert force.values == pytest.approx(np.where(kept, FORCE, np.nan), nan_ok=True)


def test_row_numbers_do_not_hide_lost_samples(read):
    kept = COUNT % 100 != 50
    force = read("Time\tRow\tFz (N)\n" + rows(COUNT[kept] / 200, np.arange(kept.sum()), FORCE[kept])).main_channel
    assert np.array_equal(np.isnan(force.values), ~kept)


@pytest.mark.parametrize("turn", [256, 65536])
def test_a_counter_that_wraps_still_shows_its_gaps(read, turn):
    kept = (COUNT < 1000) | (COUNT >= 1050)
    force = read("Counter\tFz (N)\n" + rows((COUNT[kept] - 500) % turn, FORCE[kept]), rate_hz=200).main_channel
    assert np.array_equal(np.isnan(force.values), ~kept)


def test_mt_manager_without_a_stated_rate_counts_tenths_of_milliseconds(read):
    body = rows(COUNT, (2**32 - 5000 + 100 * COUNT) % 2**32, FORCE / 70)
    assert read("// MT Manager\nPacketCounter\tSampleTimeFine\tAcc_X\n" + body).main_channel.rate_hz == 100


def test_whole_seconds_give_a_rate_only_when_one_is_whole(read):
    assert read("Time\tFz (N)\n" + rows((COUNT + 130) // 200, FORCE)).main_channel.rate_hz == 200
    with pytest.raises(NeedsRateError, match="whole seconds"):
        read("Time\tFz (N)\n" + rows((COUNT[:250] + 130) // 200, FORCE[:250]))


def dot(first_us, head=""):
    ticks = (first_us + 5000 * COUNT) % 2**32
    return f"{head}PacketCounter,SampleTimeFine,Acc_X\n" + rows(COUNT, ticks, 9.8 + FORCE / 70, delimiter=",")


@pytest.mark.parametrize(
    "content", [dot(3343411218), "time,Fz (N)\n" + rows(1.7e9 + 5000 * COUNT, FORCE, delimiter=",")]
)
def test_uptime_in_microseconds_is_no_date(read, content):
    recording = read(content)
    assert (recording.start, recording.main_channel.rate_hz) == (None, 200)


@pytest.mark.parametrize(("status", "delay_s"), [("Synced", 0.02), ("Un-synced", 0.135)])
def test_synced_sensors_line_up_by_their_shared_clock(read, status, delay_s):
    head = f"SyncStatus:,{status}\nStartTime: ,2021-08-20_20:21:13_{{}} GMT+8\n\n"
    both = join([read(dot(2**32 - 5000, head.format(100))), read(dot(15_000, head.format(235)))])
    assert [channel.start_s for channel in both.channels] == pytest.approx([0, delay_s])


@pytest.mark.parametrize("form", ["to_csv", "to_parquet"])
@pytest.mark.parametrize(("first", "day_h"), [("2024-03-31 00:59:55", 23), ("2024-10-27 00:59:55", 25)])
def test_times_with_no_zone_are_local_across_a_change_of_the_clocks(read, form, first, day_h):
    stamps = pd.date_range(first, periods=len(FORCE), freq="5ms", tz="UTC").tz_convert(BERLIN).tz_localize(None)
    with local_zone(BERLIN):
        recording = read(getattr(pd.DataFrame({"time": stamps, "Fz (N)": FORCE}), form)(index=False))
    assert recording.start.timestamp() == datetime.fromisoformat(first).replace(tzinfo=UTC).timestamp()
    assert len(recording.main_channel) == len(FORCE)
    midnight = recording.start.replace(hour=0, minute=0, second=0)
    assert day_edges(midnight, 2 * 86400, 0)[0][1] == day_h * 3600


def test_actigraphs_stated_order_of_a_short_date_is_honoured(read):
    head = "--- Data File Created By ActiGraph GT3X+ date format dd/MM/yy at 200 Hz ---\nStart Time 10:00:00\n"
    head += "Start Date 04/03/12\nAccelerometer X,Accelerometer Y,Accelerometer Z\n"
    assert f"{read(head + rows(FORCE / 700, 0 * FORCE, 0 * FORCE, delimiter=',')).start:%F}" == "2012-03-04"


def cop_of(recording):
    return recording.select("cop_ap")[0].values[FORCE > 200]


def test_the_zero_of_a_c3d_plate_is_taken_off_before_the_centre_of_pressure(read):
    analog, parameters = plate()
    empty = int(np.flatnonzero(FORCE[100:] < 10)[0]) + 104
    analog[empty - 1 : empty + 3] = 0
    clean = read(c3d(analog, parameters))
    shifted, loaded = analog + np.array([3, -4, -15, 30_000, -9000, 500]), int(FORCE.argmax())

    def zeroed(values, frame):
        return read(c3d(values, parameters | {"FORCE_PLATFORM:ZERO": np.array([frame, frame + 3])}))

    assert cop_of(zeroed(shifted, empty)) == pytest.approx(cop_of(clean), abs=0.01)
    assert np.abs(cop_of(read(c3d(shifted, parameters))) - cop_of(clean)).max() > 100
    assert cop_of(zeroed(analog, loaded)) == pytest.approx(cop_of(clean))


def test_a_calibration_matrix_is_as_large_as_it_is_stored(read):
    analog, parameters = plate(4)
    larger = np.pad(parameters["FORCE_PLATFORM:CAL_MATRIX"], ((0, 2), (0, 2), (0, 0)))
    force = read(c3d(analog, parameters | {"FORCE_PLATFORM:CAL_MATRIX": larger})).main_channel
    assert force.values == pytest.approx(FORCE, abs=0.01)


def test_calibrated_channels_are_not_calibrated_again(read):
    recording = read(c3d(plate(2)[0], plate(4)[1]))
    assert recording.main_channel.values == pytest.approx(FORCE, abs=0.01)
    assert "calibrated already" in recording.warnings[0]


def test_a_header_that_counts_channels_and_not_their_samples(read):
    content = c3d(*plate(), per_frame=5)
    force = read(content[:4] + (6).to_bytes(2, "little") + content[6:]).main_channel
    assert (force.rate_hz, list(force.values)) == (200, pytest.approx(FORCE, abs=0.01))


def test_only_the_events_in_use_are_read(read):
    analog, parameters = plate()
    events = {"EVENT:USED": 1, "EVENT:LABELS": ["LHS", "RHS"], "EVENT:TIMES": np.array([[0.0, 0], [1, 2]])}
    assert [event.side for event in read(c3d(analog, parameters | events)).events] == ["left"]


@pytest.mark.parametrize("keeps_dimension", [True, False])
def test_a_stray_cell_far_away_is_named_before_the_sheet_is_loaded(read, monkeypatch, keeps_dimension):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["AC1000000"] = "Fz", 1
    book.save(packed)
    archive = zipfile.ZipFile(packed)
    members = {name: archive.read(name) for name in archive.namelist()}
    if not keeps_dimension:
        members = {name: re.sub(rb"<dimension[^>]*>", b"", content) for name, content in members.items()}
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with pytest.raises(LimitError, match="AC1000000, and only 2 cells are filled"):
        read(writing.zipped(members))


def test_a_header_past_its_limit_is_named(read):
    with pytest.raises(ReadError, match="first 600 lines, which is the limit for a header"):
        read("A title\n" * 601 + "time_s,force_vertical_n\n" + rows(times(len(FORCE)), FORCE, delimiter=","))


def test_a_public_shoe_sensor_is_not_taken_for_a_shin(data):
    recording = gaitcore.read(data / "labs" / "shoe-sensors.csv", gaitcore.ReadOptions(rate_hz=204.8))
    assert [each.title for each in recording.notices[:2]] == ["Shoe sensor"] * 2
