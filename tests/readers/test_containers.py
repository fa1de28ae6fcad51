"""Packed files, spreadsheets, Parquet and MATLAB."""

import bz2
import gzip
import lzma
import struct

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest

from gaitcore.errors import LimitError, ReadError
from gaitcore.readers import describe, limits
from gaitcore.readers import read as read_path
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.recording import Quantity
from tests.readers.writing import RATE_HZ, c3d, matlab, own_table, plate, workbook, zipped

OWN = own_table(2)
TEXT = OWN.to_csv(index=False).encode()
FORCE = OWN["force_vertical_n"].to_numpy()
CONTAINERS = {
    "gzip": lambda: gzip.compress(TEXT, mtime=0),
    "bzip2": lambda: bz2.compress(TEXT, 3),
    "xz": lambda: lzma.compress(TEXT),
    "zip": lambda: zipped({"../../run.csv": TEXT, "__MACOSX/._run.csv": b"x", "README.txt": "Hello"}),
    "zip of gzip": lambda: zipped({"run.csv.gz": gzip.compress(TEXT, mtime=0)}),
    "gzip of C3D": lambda: gzip.compress(c3d(*plate(2, 2)), mtime=0),
    "Excel": lambda: workbook({"Notes": pd.DataFrame({"Mass": [70]}), "Run": OWN}),
    "zip of Excel": lambda: zipped({"run.xlsx": workbook({"Run": OWN})}),
    "Excel with a line in each cell": lambda: workbook({"Run": pd.DataFrame({"a run": TEXT.decode().splitlines()})}),
    "Parquet": OWN.to_parquet,
    "MATLAB": lambda: matlab({name: OWN[name].to_numpy() for name in OWN}),
    "MATLAB with a rate": lambda: matlab(
        {"trial": {"GRF": np.stack([0 * FORCE, 0 * FORCE, -FORCE]), "fs": RATE_HZ}}, do_compression=True
    ),
}


def assert_is_the_run(recording):
    assert recording.main_channel.rate_hz == RATE_HZ
    np.testing.assert_allclose(recording.main_channel.values, FORCE, atol=0.01)


@pytest.mark.parametrize("container", CONTAINERS)
def test_the_content_decides_and_not_the_name(read, container, tmp_path):
    assert_is_the_run(read(CONTAINERS[container](), "run.txt"))
    assert [path.name for path in tmp_path.iterdir()] == ["run.txt"]


@pytest.mark.parametrize("writer", [pd.DataFrame.to_parquet, lambda table: workbook({"Run": table})])
def test_a_column_of_dates_is_the_clock_and_names_are_dropped(read, writer):
    when = pd.Timestamp("2024-03-04 23:59:59") + pd.to_timedelta(OWN["time_s"], "s")
    recording = read(writer(pd.DataFrame({"when": when, "athlete": "Nomen", "force_vertical_n": FORCE})))
    assert_is_the_run(recording)
    assert "Nomen" not in repr(recording)


def test_one_of_several_parts_is_asked_for_and_chosen_by_name_or_number(read, save):
    content = zipped({"a.csv": "time,Fz\n0,500\n0.1,500\n", "b.xlsx": workbook({"Warm-up": OWN.head(50), "Run": OWN})})
    with pytest.raises(NeedsAnswerError, match=r'holds 2 files \(1 "a.csv", 2 "b.xlsx"\)') as raised:
        read(content)
    assert raised.value.option == "part"
    assert describe(save(content)).parts == ("a.csv", "b.xlsx")
    with pytest.raises(NeedsAnswerError, match="holds 2 sheets"):
        read(content, part="b.xlsx")
    assert_is_the_run(read(content, part="b.xlsx > Run"))
    assert_is_the_run(read(content, part="2 > 2"))
    with pytest.raises(NeedsAnswerError, match='has no part "c"'):
        read(content, part="c")


def test_a_phone_apps_zip_opens_at_its_acceleration(read):
    text = "time,seconds_elapsed,z,y,x\n0,0,{},0,0\n1,0.01,9,0,0\n"
    recording = read(zipped({"Gyroscope.csv": text.format(1), "TotalAcceleration.csv": text.format(19.6133)}))
    assert recording.main_channel.peak == pytest.approx(2)


def test_matlab_records_are_trials(read, save):
    shin = np.column_stack([FORCE / 500 + 1, 0 * FORCE, 0 * FORCE])
    trial = {"Accelerometer": shin, "GroundReactionForce": -FORCE, "SamplingRate": RATE_HZ, "Subject": "Nomen"}
    content = matlab({"data": np.array([trial | {"GroundReactionForce": 0 * FORCE}, trial])})
    assert describe(save(content)).parts == ("data(1)", "data(2)")
    recording = read(content, part="2")
    assert_is_the_run(recording)
    assert [channel.axis for channel in recording.select(Quantity.ACCELERATION)] == ["x", "y", "z"]
    assert "Nomen" not in repr(recording)


def test_matlab_arrays_keep_their_own_rates(read):
    recording = read(
        matlab({"force": FORCE, "force_fs": RATE_HZ, "acc_z_g": np.ones(100), "acc_fs": 50, "cutoff_freq": 6})
    )
    assert [channel.rate_hz for channel in recording.channels] == [RATE_HZ, 50]


def test_a_matlab_array_of_an_unknown_type_is_an_error_and_no_crash(read):
    content = matlab({"Fz": FORCE})
    doubles = struct.pack("<II", 9, FORCE.nbytes)
    with pytest.raises(ReadError, match="damaged or cut short"):
        read(content.replace(doubles, struct.pack("<II", 0x7F7F, FORCE.nbytes)))


def test_matlab_version_7_3(tmp_path):
    path = tmp_path / "run.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        file["trial/Fz"], file["trial/fs"] = FORCE[None], [[RATE_HZ]]
        file["trial/subject"] = np.arange(65, 90, dtype="u2")
        file["trial/subject"].attrs["MATLAB_class"] = np.bytes_("char")
        file["trial/elsewhere"] = h5py.ExternalLink("other.h5", "/")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    recording = read_path(path)
    assert_is_the_run(recording)
    assert len(recording.channels) == 1


def test_a_cut_gzip_and_an_actigraph_archive_name_their_cause(read):
    with pytest.raises(ReadError, match="damaged or cut short"):
        read(gzip.compress(TEXT)[:-200])
    with pytest.raises(ReadError, match="Export it from ActiLife"):
        read(zipped({"info.txt": "x", "log.bin": "x"}))


def test_files_past_the_limits_are_refused(read, save, monkeypatch):
    with pytest.raises(LimitError, match="1,025 columns"):
        read(("1," * 1024 + "1\n") * 3)
    with pytest.raises(LimitError, match="a line is over 1 MB"):
        read("1" * (2 << 20))
    with pytest.raises(LimitError, match="packed more than 3 times"):
        read(gzip.compress(gzip.compress(gzip.compress(gzip.compress(TEXT)))))
    with pytest.raises(LimitError, match=r"the MATLAB file is 2\.0 GB"):
        read(matlab({})[:128] + struct.pack("<II", 14, 2 << 30))
    monkeypatch.setattr(limits, "FREELY_UNPACKED_BYTES", 1 << 20)
    for packed in (gzip.compress(b"0,0\n" * (4 << 20)), zipped({"a.csv": b"0,0\n" * (4 << 20)})):
        with pytest.raises(LimitError, match="over 500 times its size"):
            read(packed)
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 1000)
    with pytest.raises(LimitError, match=r"the file is .* GB, and the limit is"):
        read_path(save(TEXT))


def test_a_stray_cell_far_from_the_data_is_refused_before_it_fills_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD9000"] = 1
    book.save(tmp_path / "run.xlsx")
    with pytest.raises(LimitError, match="reaches to cell XFD9000"):
        read_path(tmp_path / "run.xlsx")
