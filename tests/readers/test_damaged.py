"""Whatever is done to a file, reading it gives a recording or one of the product's own errors."""

from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.errors import GaitcoreError
from gaitcore.readers import ReadOptions, describe, read
from tests.readers.test_containers import CONTAINERS, TEXT
from tests.readers.test_devices import ANC, PEDAR, SAMPLES, SENSORS
from tests.readers.writing import c3d, in_axes, plate, qualisys

TEXTS = SAMPLES | SENSORS | {"anc": ANC, "pedar": PEDAR, "Qualisys": qualisys(*in_axes("+y", "+z", 2))}
TEXTS["dates"] = "when,Fz\n" + "".join(f"2024-03-04 23:59:59.{at:02}+01:00,{at * 9}\n" for at in range(99))
MAKERS = CONTAINERS | {name: text.encode for name, text in TEXTS.items()} | {"text": lambda: TEXT}
MAKERS |= {f"C3D type {kind}": lambda kind=kind: c3d(*plate(kind, 2), processor="dec") for kind in (1, 2, 3, 4)}
PIECES = [b"\n", b",", b"\t", b'"', b"\0", b"\xff\xff", b"-", b"e99", b"1e308", b"99999999999", b"nan", b":", b" "]

place = st.one_of(st.integers(0, 1200), st.integers(0, 100_000))
edit = st.tuples(
    place, st.sampled_from([0, 1, 2, 30, 10**6]), st.one_of(st.sampled_from(PIECES), st.binary(max_size=4))
)
options = st.sampled_from([ReadOptions(), ReadOptions(rate_hz=100, force_scale=2, sums=[["all"]])])


@cache
def original(name):
    return MAKERS[name]()


def altered(content, edits):
    for at, length, piece in edits:
        at %= len(content) + 1
        # One or two bytes are overwritten in place, which keeps a binary file's offsets.
        content = content[:at] + piece + content[at + (len(piece) if length in (1, 2) else length) :]
    return content


def check(path, given_options):
    with suppress(GaitcoreError):
        describe(path, given_options)
    with suppress(GaitcoreError):
        recording = read(path, given_options)
        assert len({channel.name for channel in recording.channels}) == len(recording.channels)
        assert all(channel.peak is None or channel.peak < float("inf") for channel in recording.channels)


@pytest.mark.parametrize("name", MAKERS)
@given(edits=st.lists(edit, min_size=1, max_size=4), given_options=options)
def test_a_cut_or_altered_file_raises_only_our_errors(save, name, edits, given_options):
    check(save(altered(original(name), edits)), given_options)


@given(
    st.lists(st.sampled_from([*PIECES, b"time", b"Fz", b"0", b"1", b"0.5", b"700", b"\n", b";"]), max_size=40), options
)
def test_a_jumble_raises_only_our_errors(save, pieces, given_options):
    check(save(b"".join(pieces)), given_options)
