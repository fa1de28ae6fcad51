"""Each device's layout, with its traps."""

from datetime import UTC, datetime

import numpy as np
import pytest

from gaitcore.errors import ReadError
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.recording import Event, Quantity
from gaitcore.running import analyse_running
from gaitcore.signals.forces import total_force
from tests.readers.writing import in_axes, qualisys, rows, run, times

BUMP = 800 * np.sin(np.linspace(0, np.pi, 41))
ZERO, TIME = 0 * BUMP, times(41, 100)
MOT_NAMES = [f"{foot}ground_force_{what}{axis}" for foot in ("", "1_") for what in "vp" for axis in "xyz"]
SAMPLES = {
    "OpenSim": "name Nomen.mot\ndatarows 901\nendheader\n  time\thip_flexion_r\tground_force_vy\t l_ground_force_vy\n"
    + rows(TIME, BUMP, BUMP, BUMP / 2),
    "Vicon Nexus": "Events\n50\nSubject,Context,Name,Time (s),Description\nNomen,Left,Foot Strike,0.25,x\n\n"
    "Devices\n100\n,,Plate A - Force,,,Plate B - Force,,,Combined Force,,\n"
    "Frame,Sub Frame,Fx,Fy,Fz,Fx,Fy,Fz,Fx,Fy,Fz\n,,N,N,N,N,N,N,N,N,N\n"
    + rows(
        np.arange(41) // 2 + 11,
        np.arange(41) % 2,
        *[ZERO, ZERO, -BUMP],
        *[ZERO, ZERO, -BUMP / 2],
        *[ZERO, ZERO, -1.5 * BUMP],
        delimiter=",",
    )
    + "\nTrajectories\n50\n,,Nomen:LHEE,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n11,0,1,2,3\n12,0,1,2,3\n",
    "Kistler BioWare": "BioWare Version 5.4 Export\nDevice:\tA\tA\tB\tB\nSamples (#):\t41\t41\t41\t41\n"
    "Rate (Hz):\t100.0\t100.0\t100.0\t100.0\nNormalized force (N):\t0.08\t0.08\t0.08\t0.08\nFile Information\n"
    "Date\tMay 10, 2023  12:26:05\nName\tNomen\nabs time\tFx\tFz\tFx\tFz\n\tN\tN\tN\tN\n"
    + rows(TIME, ZERO, BUMP, ZERO, BUMP / 2),
    "AMTI text": rows(TIME, ZERO, ZERO, BUMP, ZERO, ZERO, ZERO, ZERO, ZERO, BUMP / 2, ZERO, ZERO, ZERO, delimiter=","),
    "Cortex forces": "[Force Data]\nNumberOfForcePlates=2\nSampleRate=100.000000\nNumberOfSamples=41\n#Sample\t"
    + "\t".join(name + plate for plate in "12" for name in ("FX", "FY", "FZ", "X", "Y", "Z", "MZ"))
    + "\n"
    + rows(np.arange(41) + 1, ZERO, BUMP, *[ZERO] * 6, BUMP / 2, BUMP / 20, *[ZERO] * 4),
    "novel loadsol": "Nomen.loadflux\ncomment Nomen\n\tNomen-L::heel\tNomen-L::front\tNomen-L\t\tAB2-R\t\t\n"
    "Time[secs]\tForce[N]\tForce[N]\tForce[N]\tTime[secs]\tForce[N]\t\n"
    + rows(TIME, BUMP / 4, 3 * BUMP / 4, BUMP, TIME, BUMP / 2, end="\t\t"),
    "Moticon OpenGo": "# Start time: 27.09.2023 10:22:31.707\n# Sensor insoles: Left SN1, Right SN2\n# Name: Nomen\n"
    "# time\tleft pressure 1[N/cm²]\tleft acceleration X[g]\tleft total force[N]\t"
    "left center of pressure X[-0.5...+0.5]\tright total force[N]\n"
    + rows(TIME, BUMP / 80, ZERO + 1, BUMP, ZERO, BUMP / 2),
    "PhysioNet gaitpdb": rows(TIME, *[BUMP / 8] * 8, *[BUMP / 16] * 8, BUMP, BUMP / 2),
}
SENSORS = {
    "Delsys Trigno": "".join(
        f"Label: Sensor 1: {name} 1 Sampling frequency: {rate} Number of points: 99 Unit: {unit} Domain Unit: s\n"
        for name, rate, unit in (("EMG", "2.0e+002", "V"), ("ACC.X", "1.0e+002", "g"))
    )
    + '\nX[s],"Sensor 1: EMG 1",X[s],"Sensor 1: ACC.X 1"\n'
    + rows(TIME / 2, ZERO, TIME, BUMP / 400, delimiter=",")
    + rows(TIME / 2 + 0.205, ZERO, delimiter=",", end=",,"),
    "Xsens": "sep=,\nDeviceTag:,Nomen\nOutputRate:,100Hz\nStartTime: ,2021-08-20_20:21:13_823 GMT+8\n\n"
    "PacketCounter,SampleTimeFine,Acc_X,Acc_Y,Acc_Z\n"
    + rows(
        np.arange(41),
        (2**32 - 95_000 + 1e6 * TIME).round() % 2**32,
        BUMP / 400 * 9.80665,
        ZERO + 9,
        ZERO,
        delimiter=",",
    ),
    "ActiGraph": "--- Data File Created By ActiGraph GT3X+ date format dd/MM/yyyy at 100 Hz  Filter Normal ---\n"
    "Start Time 15:43:00\nStart Date 06/04/2021\nEpoch Period (hh:mm:ss) 00:00:00\n---------\n"
    + rows(BUMP / 400, ZERO - 1, ZERO, delimiter=","),
    "phyphox": '"Time (s)",'
    + ",".join(f'"Acceleration {axis} (m/s^2)"' for axis in "xyz")
    + ',"Absolute acceleration (m/s^2)"\n'
    + rows(TIME, BUMP / 400 * 9.80665, ZERO + 9, ZERO, BUMP, delimiter=","),
    "Physics Toolbox": "time;gFx;gFy;gFz;TgF\n"
    + rows(TIME, BUMP / 400, ZERO + 1, ZERO, BUMP, delimiter=";").replace(".", ","),
    "Sensor Logger": "time,seconds_elapsed,z,y,x\n"
    + "".join(f"{1_700_000_000 * 10**9 + at * 10**7},{at / 100},{BUMP[at] / 400 * 9.80665},9,0\n" for at in range(41)),
    "Noraxon": 'MR32 CSV\nName,Nomen\nFrequency,100\n"Time,s","Shank RT Accel X,mG"\n'
    + rows(TIME, BUMP * 2.5, delimiter=","),
}
ANC = (
    "File_Type:\tAnalog R/C ASCII\tGeneration#:\t2\nBitDepth:\t12\tPreciseRate:\t100.0\n\n\n"
    "Name\tf1x\tf1z\tL GRF\t\nRate\t100\t100\t100\t\nRange\t10000\t10000\t1000\t\n"
    + rows(TIME, ZERO, BUMP / 2, BUMP, end="\t")
)
PEDAR = (
    "file name:  Nomen.sol\ntotal time [secs]:  0.41\tscanning rate [Hz]:   100\npressure values in  kPa\n\n"
    "time[secs]    \t 1\t 2\t 1\t 2\t\n" + rows(TIME, BUMP / 8, BUMP / 8, BUMP / 16, BUMP / 16, end="\t")
)


@pytest.mark.parametrize("device", SAMPLES)
@pytest.mark.parametrize("resaved", [False, True])
def test_each_device_gives_its_two_forces_once(read, device, resaved):
    content = SAMPLES[device].replace("\t", ";").encode("utf-16") if resaved else SAMPLES[device]
    recording = read(content, "export.dat")
    assert (recording.format, recording.main_channel.rate_hz, len(recording.main_channel)) == (device, 100, 41)
    assert [channel.peak for channel in recording.select(Quantity.VERTICAL_FORCE)] == pytest.approx([800, 400])
    np.testing.assert_allclose(total_force(recording).values, 1.5 * BUMP, atol=1e-6)
    assert not recording.select(Quantity.ACCELERATION)
    assert "Nomen" not in repr(recording)


@pytest.mark.parametrize("device", ["novel loadsol", "Moticon OpenGo", "PhysioNet gaitpdb"])
def test_insoles_name_their_feet(read, device):
    assert [channel.side for channel in read(SAMPLES[device]).select(Quantity.VERTICAL_FORCE)] == ["left", "right"]


@pytest.mark.parametrize("device", SENSORS)
def test_each_sensor_gives_acceleration_in_g(read, device):
    recording = read(SENSORS[device])
    main = recording.main_channel
    assert (recording.format, main.quantity, main.rate_hz, len(main)) == (device, "acceleration", 100, 41)
    assert max(channel.peak for channel in recording.select(Quantity.ACCELERATION)) == pytest.approx(2)
    assert "Nomen" not in repr(recording)


def test_headers_give_the_start(read):
    assert read(SENSORS["Xsens"]).start == datetime(2021, 8, 20, 12, 21, 13, 823_000, UTC)
    assert f"{read(SENSORS['ActiGraph']).start:%d %b %Y %H:%M}" == "06 Apr 2021 15:43"


def test_a_shin_in_the_file_name_gives_the_side(read):
    assert {c.side for c in read(SENSORS["Xsens"], "RTibia_01.csv").select(Quantity.ACCELERATION)} == {"right"}
    assert {c.side for c in read(SENSORS["Xsens"], "trial_shin.csv").channels} == {None}


def test_trigno_discover_gives_each_channel_its_rate(read):
    recording = read(
        "Application:, Trigno Discover (1.6)\nCollection Length (seconds):, 0.02\nLeft shin (801),,Right shin (802)\n"
        "sensor mode: 65,,sensor mode: 65\nEMG 1 (mV), ACC X (G), ACC X (G)\n200 Hz, 100 Hz, 100 Hz\n"
        "0.005 s, 0.01 s, 0.01 s\n0.1,1,2\n0.1,1.5,2.5\n0.1,,\n0.1,,\n"
    )
    found = [(c.quantity, c.side, c.rate_hz, len(c)) for c in recording.channels]
    assert found == [("other", "left", 200, 4), ("acceleration", "left", 100, 2), ("acceleration", "right", 100, 2)]


def test_nexus_events_are_timed_from_the_first_frame(read):
    assert read(SAMPLES["Vicon Nexus"]).events == (Event(pytest.approx(0.05), "left"),)


def test_a_mot_whose_header_gives_the_wrong_row_count_is_read_whole(read):
    recording = read(SAMPLES["OpenSim"])
    assert "promises 901 rows, but there are 41" in recording.warnings[0]
    assert [channel.side for channel in recording.select(Quantity.VERTICAL_FORCE)] == ["right", "left"]


@pytest.mark.parametrize("axes", ["xyz", "123"])
@pytest.mark.parametrize("timed", [False, True])
def test_a_mot_with_a_data_rate_and_short_names(read, axes, timed):
    names = "\t".join(["time"] * timed + [f"f1_{axis}" for axis in axes])
    body = rows(*[times(41, 2000)] * timed, BUMP / 9, ZERO, BUMP)
    force = read(f"DataRate=2000\nDataType=double\nendheader\n{names}\n{body}").main_channel
    assert (force.name, force.rate_hz, force.peak) == (f"f1_{axes[2]}", 2000, 800)


def test_a_mot_with_unnamed_feet_gives_the_right_sides(read):
    force, cop = in_axes("+x", "+y")
    left = (run().left_n != 0)[:, None]
    feet = [each for own in (~left, left) for each in (own * force, own * cop / 1000)]
    recording = read("endheader\n" + "\t".join(["time", *MOT_NAMES]) + "\n" + rows(times(len(force)), *feet))
    assert analyse_running(recording).to_json()["steps"][0]["side"] == "left"


def test_a_qualisys_belt_named_right_is_not_the_right_foot(read):
    recording = read(qualisys(*in_axes("+y", "+z")))
    assert (recording.format, recording.main_channel.side, recording.warnings) == ("Qualisys TSV", None, ())
    assert analyse_running(recording).to_json()["steps"][0]["side"] == "left"


def test_a_loadsol_dropout_is_a_gap_and_not_unloading(read):
    lines = SAMPLES["novel loadsol"].splitlines()
    lines[24] = "0.2\t-1.000\t-1.000\t0.000\t0.2\t400\tEnd measurement: Nomen\t"
    left, right = read("\n".join(lines)).select(Quantity.VERTICAL_FORCE)
    assert (np.flatnonzero(np.isnan(left.values)).tolist(), np.isnan(right.values).any()) == ([20], False)


@pytest.mark.parametrize(
    ("content", "cause", "scale", "peaks"), [(ANC, "in counts", 2, [800]), (PEDAR, "pressure in kPa", 4, [800, 400])]
)
def test_counts_and_pressures_are_not_newtons_until_a_scale_is_given(read, content, cause, scale, peaks):
    with pytest.raises(NeedsAnswerError, match=cause) as raised:
        read(content)
    assert raised.value.option == "force_scale"
    assert [c.peak for c in read(content, force_scale=scale).select(Quantity.VERTICAL_FORCE)] == pytest.approx(peaks)


def test_activity_counts_are_refused(read):
    with pytest.raises(ReadError, match="activity counts for each 00:01:00"):
        read(SENSORS["ActiGraph"].replace("00:00:00", "00:01:00"))


def test_an_empty_plate_is_said_to_have_no_contacts(read):
    assert (
        read("time,Fx (N),Fy (N),Fz (N)\n" + rows(TIME, ZERO, ZERO + 9, ZERO + 1, delimiter=","))
        .warnings[0]
        .startswith("There are no contacts")
    )


def test_loadsol_zones_without_a_total_are_given_one(read):
    recording = read(
        "a.loadflux\n\tA-L::heel\tA-L::front\nTime[secs]\tForce[N]\tForce[N]\n" + rows(TIME, BUMP, BUMP / 2)
    )
    assert [(c.side, c.peak) for c in recording.select(Quantity.VERTICAL_FORCE)] == [("left", 1200)]


def test_zeros_after_the_end_of_a_delsys_channel_are_not_samples(read):
    assert len(read(SENSORS["Delsys Trigno"].replace(",,\n", ",0,0\n")).main_channel) == 41
