"""Recordings that do not fit in memory, with the sizes scaled down."""

import errno

import numpy as np
import pytest

import gaitcore
from gaitcore import recording
from gaitcore.errors import StorageError
from gaitcore.readers import describe, source, timebase
from gaitcore.signals import arrays
from tests.readers.writing import c3d, in_axes, own_table, plate, qualisys

CONTENTS = {
    "a gap": lambda: (
        own_table().drop(range(700, 1100)).assign(time_s=lambda t: t["time_s"] + 1.7e9).to_csv(index=False)
    ),
    "a plate": lambda: qualisys(*in_axes("-y", "+z")),
    "C3D": lambda: c3d(*plate(3)),
    "Parquet": lambda: own_table().to_parquet(),
}


@pytest.fixture
def shrink(monkeypatch):
    def shrunk():
        monkeypatch.setattr(arrays, "MEMORY_BYTES", 20_000)
        monkeypatch.setattr(source, "BLOCK_BYTES", 8192)
        for module in (recording, timebase):
            monkeypatch.setattr(module, "BLOCK_SAMPLES", 350)

    return shrunk


@pytest.mark.parametrize("content", CONTENTS)
def test_channels_on_disk_equal_those_in_memory(save, shrink, content, tmp_path):
    path, shares = save(CONTENTS[content]()), []
    expected = gaitcore.read(path)
    shrink()
    found = gaitcore.read(path, progress=shares.append, scratch=tmp_path)
    assert isinstance(found.main_channel.values, np.memmap)
    for own, other in zip(found.channels, expected.channels, strict=True):
        assert (own.quantity, own.rate_hz, own.peak) == (other.quantity, other.rate_hz, pytest.approx(other.peak, 1e-4))
        np.testing.assert_allclose(own.values, other.values, rtol=1e-4, atol=1e-2)
    assert (shares == sorted(shares), shares[-1]) == (True, 1)


def test_progress_can_stop_the_reading(save, shrink):
    class CancelledError(gaitcore.GaitcoreError):
        pass

    def cancel(share):
        raise CancelledError

    shrink()
    for content in CONTENTS.values():
        with pytest.raises(CancelledError):
            gaitcore.read(save(content()), progress=cancel)


def test_a_description_reads_only_the_start(save, shrink, monkeypatch):
    path = save(qualisys(*in_axes("+y", "+z")) + "broken\trow\n1\t2\n")
    shrink()
    monkeypatch.setattr(gaitcore.readers, "_PREVIEW_BYTES", 40_000)
    found = describe(path)
    assert (found.rate_hz, found.forward_axis, found.warnings) == (200, "+y", ())


def test_a_full_disk_is_named(save, shrink, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    shrink()
    monkeypatch.setattr(arrays, "temporary_file", full)
    with pytest.raises(StorageError, match="No space left"):
        gaitcore.read(save(CONTENTS["a gap"]()))
