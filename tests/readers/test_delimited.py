import re

import numpy as np
import pytest

import gaitcore
from gaitcore.errors import ReadError
from gaitcore.readers import source
from gaitcore.recording import Quantity
from gaitcore.running import analyse_running
from tests.readers.writing import own_table, rows, times

CLEAN = "time_s,force_vertical_n\n0.00,1.50\n0.01,1800.25\n0.02,-3.00\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
EVERYDAY = {
    "as it is": lambda text: text,
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: (
        ('"' + text.replace(",", '"|"').replace("\n", '"\n"'))[:-1].replace(".", ",").replace("|", ",")
    ),
    "tabs": lambda text: text.replace(",", "\t"),
    "padding": lambda text: text.replace(",", " ,  "),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: ("Müller – côté\n" + text).encode("cp1252"),
    "title rows": lambda text: "Morning run, 12 km/h\n2024\n\nMass,70.5\n" + text,
    "Excel's separator line": lambda text: "sep=,\n" + text,
    "empty rows": lambda text: text.replace("\n0.01,", "\n\n,\n0.01,") + "\n\n,\n",
    "trailing delimiters": lambda text: text.replace("\n", ",\n"),
    "upper case": str.upper,
    "typographic minus": lambda text: text.replace("-", "−"),
    "negatives in brackets": lambda text: text.replace("-3.00", "(3.00)"),
    "a trailing minus": lambda text: text.replace("-3.00", "3.00-"),
    "the unit in each time": lambda text: re.sub(r"(?m)^[\d.]+", r"\g<0> s", text),
    "the unit in each force": lambda text: re.sub(r"(?m)^[\d.]+,[-\d.]+", r"\g<0> N", text),
    "a footer": lambda text: text + "End of export\n",
    "comments": lambda text: "# exported\n" + text.replace("\n0.01,", "\n# marker\n0.01,"),
}


def assert_is_clean(recording):
    (channel,) = recording.channels
    assert (channel.quantity, channel.rate_hz) == ("vertical_force", 100)
    np.testing.assert_allclose(channel.values, [1.5, 1800.25, -3])


@pytest.mark.parametrize("way", EVERYDAY)
def test_everyday_ways_of_saving_give_the_same_channel(read, way):
    assert_is_clean(read(EVERYDAY[way](CLEAN)))


@pytest.fixture(scope="module")
def clean_run(tmp_path_factory):
    path, text = tmp_path_factory.mktemp("clean") / "run.csv", own_table().to_csv(index=False, lineterminator="\n")
    path.write_bytes(text.encode())
    return text, analyse_running(gaitcore.read(path)).to_json()


@pytest.mark.parametrize("way", EVERYDAY)
def test_everyday_ways_of_saving_give_the_same_symmetry(read, way, clean_run, monkeypatch):
    text, expected = clean_run
    # Small blocks, so that lines, line ends and characters are split between them.
    monkeypatch.setattr(source, "BLOCK_BYTES", 4099)
    found = analyse_running(read(EVERYDAY[way](text))).to_json()
    assert (found["steps"], found["metrics"]) == (expected["steps"], expected["metrics"])
    assert found["steps"][0]["side"] == "left"


@pytest.mark.parametrize(
    "content",
    [
        "Time (ms),Force (kN)\n0,0.0015\n10,1.80025\n20,-0.003\n",
        "Time,Fz\nms,kN\n0,0.0015\n10,1.80025\n20,-0.003\n",
        '"Time\n(s)","Force\n(N)"\n' + CLEAN.partition("\n")[2],
        "t (s)   Fz (N)\n 0.00    1.50\n 0.01 1800.25\n 0.02   -3.00\n",
        CLEAN.replace("1800.25", '"1,800.25"'),
        GERMAN.replace("1800", "1.800"),
        GERMAN.replace("1800", "1\xa0800"),
        "Zeit [s];Kraft [N]\n" + GERMAN.partition("\n")[2],
        "Sampling rate: 100 Hz\nFz [N]\n1,5\n1800,25\n-3\n",
        '"time_s","force_vertical_n"\n"1",0,1.5\n"2",0.01,1800.25\n"3",0.02,-3\n',
        "athlete,force_vertical_n,time_s\nNomen,1.5,0\nNomen,1800.25,0.01\nNomen,-3,0.02\n",
        CLEAN.replace("\n0.02", "\ntime_s,force_vertical_n\n0.02"),
    ],
)
def test_other_headers_and_numbers(read, content):
    recording = read(content)
    assert_is_clean(recording)
    assert "Nomen" not in repr(recording)


@pytest.mark.parametrize("end", ["0.03", "0.03,", "0.03,7", "0.03,712.", "0.03,712.5"])
def test_a_last_line_that_is_cut_short_is_left_out(read, end):
    recording = read(CLEAN + end)
    assert_is_clean(recording)
    assert recording.warnings == ("The last line is cut short, and was left out.",)


def test_decimal_commas_that_appear_only_after_5000_rows_of_zeros(read):
    recording = read("Sample rate,100\nacc_x_g,acc_y_g,acc_z_g\n" + "0,0,0\n" * 5000 + '"0,262","-0,688","0,063"\n' * 9)
    assert [channel.values[-1] for channel in recording.channels] == [0.262, -0.688, 0.063]
    assert len(recording.main_channel) == 5009


def test_a_sleeping_accelerometer_leaves_a_gap(read):
    recording = read("x,y,z\n" + "0.1,-1,0\n" * 50 + "0,0,0\n" * 200 + "0,-1.1,0.2\n" * 50, rate_hz=100)
    for channel in recording.select(Quantity.ACCELERATION):
        np.testing.assert_array_equal(np.flatnonzero(np.isnan(channel.values)), np.arange(50, 250))
    assert recording.channels[1].peak == 1.1


def test_repeated_names_are_two_plates(read):
    recording = read("time,Fx,Fy,Fz,Fx,Fy,Fz\n0,1,2,700,1,2,0\n0.01,1,2,0,1,2,650\n")
    found = [(c.source, c.peak) for c in recording.select(Quantity.VERTICAL_FORCE)]
    assert found == [("plate 1", 700), ("plate 2", 650)]


def test_a_row_of_groups_tells_repeated_names_apart(read):
    recording = read(",Left,,Right,\ntime,Fx,Fz,Fx,Fz\n0,1,700,1,0\n0.01,1,0,1,650\n")
    assert [(c.side, c.peak) for c in recording.select(Quantity.VERTICAL_FORCE)] == [("left", 700), ("right", 650)]


def test_the_own_layout_needs_no_question_and_gives_no_warning(read):
    names = ["force_vertical_n", "cop_ap_mm", "cop_ml_mm", "left_force_n", "right_n", "a_cop_ap_mm", "acc_x_g"]
    names.append("left_acc_axial_g")
    recording = read(",".join(["time_s", *names]) + "\n" + rows(times(3), [[300] + [150] * 7] * 3, delimiter=","))
    assert [(c.quantity, c.side, c.axis, c.direction_known) for c in recording.channels] == [
        ("vertical_force", None, None, True),
        ("cop_ap", None, None, True),
        ("cop_ml", None, None, True),
        ("vertical_force", "left", None, True),
        ("vertical_force", "right", None, True),
        ("cop_ap", None, None, True),
        ("acceleration", None, "x", True),
        ("acceleration", "left", "axial", True),
    ]
    assert ([c.name for c in recording.channels], recording.warnings) == (names, ())


@pytest.mark.parametrize("marker", ["", "NaN", "n/a", "#N/A", "-", "inf"])
def test_a_missing_sample_is_a_gap(read, marker):
    np.testing.assert_array_equal(read(CLEAN.replace("1.50", marker)).main_channel.values, [np.nan, 1800.25, -3])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("Dear coach,\nsee you soon\n", "no rows of numbers"),
        ("time_s,force_vertical_n\n", "no rows of numbers"),
        ("time_s,force_vertical_n\n0,5\n", "at least two rows"),
        (",frame,time,sample\n" + "".join(f"{n},{n},0.0{n},{n}\n" for n in range(9)), "no signal beside it"),
        (b"%PDF-1.7\n1 0 obj", "a PDF"),
        (bytes(range(256)) * 9, "binary file"),
        (CLEAN.replace("1800.25", "high") + "0.03,4\n", "holds 'high' in line 3"),
        (re.sub(r"(?<=\d)\n", " kg\n", CLEAN), "holds '1.50 kg'"),
        (CLEAN.replace("0.00", "about 0") + "0.03,4\n", "holds 'about 0' in line 2"),
        (CLEAN.replace(".", ","), "commas seem to mark decimals"),
        ('time_ms,Fz\n0,5\n10,"1,234"\n20,7\n', "may mark decimals or thousands"),
        (CLEAN + "0.03,1\n" * 50 + "0.04,5,5\n0.05,1\n", "line 55 has 3 cells"),
    ],
)
def test_an_unusable_file_gets_its_cause(read, content, cause):
    with pytest.raises(ReadError, match=f"run.csv: .*{cause}"):
        read(content)


@pytest.mark.parametrize("name", ["../../x.csv", "..\\..\\x.csv", "/etc/x.csv"])
def test_a_name_loses_its_folders(save, name):
    assert gaitcore.read(save(CLEAN), name=name).name == "x.csv"


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(ReadError, match="cannot be opened"):
            gaitcore.read(path)
