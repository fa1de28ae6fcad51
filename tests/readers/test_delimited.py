import numpy as np
import pytest

import gaitcore
from gaitcore.errors import MissingRateError, ReadError

CLEAN = "time_s,force_vertical_n\n0.00,1.5\n0.01,800.25\n0.02,3\n"


def read(tmp_path, content, **options):
    path = tmp_path / "run.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return gaitcore.read(path, gaitcore.ReadOptions(**options))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-8-sig"),
        "Morning run\n\n" + CLEAN + "\n\n",
        "Time (ms),Force (kN)\n0,0.0015\n10,0.80025\n20,0.003\n",
    ],
)
def test_everyday_ways_of_saving_give_the_same_channel(tmp_path, content):
    (channel,) = read(tmp_path, content).channels
    assert (channel.quantity, channel.rate_hz) == ("vertical_force", 100)
    np.testing.assert_allclose(channel.values, [1.5, 800.25, 3])


def test_missing_rows_become_a_gap_and_do_not_change_the_rate(tmp_path):
    rows = "".join(f"{at / 300:.4f},5\n" for at in [*range(600), *range(900, 1200)])
    channel = read(tmp_path, "time_s,force_vertical_n\n" + rows).main_channel
    assert (channel.rate_hz, len(channel), np.isnan(channel.values).sum()) == (300, 1200, 300)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("Dear coach,\nsee you soon\n", "no rows of numbers"),
        ("time_s,force_vertical_n\n", "no rows of numbers"),
    ],
)
def test_an_unusable_file_gets_its_cause(tmp_path, content, cause):
    with pytest.raises(ReadError, match=f"run.csv: .*{cause}"):
        read(tmp_path, content)


def test_a_counter_is_not_time(tmp_path):
    content = "Time,Fz\n1,500\n2,600\n3,700\n"
    with pytest.raises(MissingRateError, match="counts samples"):
        read(tmp_path, content)
    assert read(tmp_path, content, rate_hz=300).main_channel.rate_hz == 300
