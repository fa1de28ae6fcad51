"""Small files in the layouts that devices write, from a synthetic run whose first step is a left one."""

import io
import struct
import zipfile
from functools import cache

import numpy as np
import pandas as pd
from scipy.io import savemat

from gaitcore.demo.running import synthetic_run

RATE_HZ = 200
PLATE_CENTRE_MM = np.array([1000.0, 500.0, 0.0])


@cache
def run(duration_s=10):
    return synthetic_run(duration_s=duration_s, rate_hz=RATE_HZ)


def own_table(duration_s=10):
    channels = run(duration_s).recording.channels
    return pd.DataFrame({"time_s": channels[0].time_s} | {c.name: c.values.round(2) for c in channels})


def in_axes(forward, up, duration_s=10):
    """The run's force on the body and centre of pressure, as x, y, z columns of right-handed axes."""
    forward, up = (np.eye(3)["xyz".index(way[1])] * int(way[0] + "1") for way in (forward, up))
    own = own_table(duration_s).fillna(0)
    force = np.outer(own["force_vertical_n"], up) + np.outer(own["force_ap_n"], forward)
    return force, np.outer(own["cop_ap_mm"], forward) + np.outer(own["cop_ml_mm"], np.cross(forward, up))


def rows(*columns, delimiter="\t", end=""):
    return "".join(delimiter.join(f"{x:.10g}" for x in row) + end + "\n" for row in np.column_stack(columns))


def times(count, rate_hz=RATE_HZ):
    return np.arange(count) / rate_hz


def qualisys(force, cop, belt="Right"):
    corners = {"POSX_POSY": (-900, 900), "NEGX_POSY": (700, 900), "NEGX_NEGY": (700, -900), "POSX_NEGY": (-900, -900)}
    head = f"NO_OF_SAMPLES\t{len(force)}\nFREQUENCY\t{RATE_HZ}\nTIME_STAMP\t2024-05-06, 07:08:09.100\t55.5\n"
    head += f"DESCRIPTION\tForce data in world (lab) coordinates\nFORCE_PLATE_NAME\t{belt}\n"
    for corner, place in corners.items():
        head += "".join(f"FORCE_PLATE_CORNER_{corner}_{axis}\t{at}\n" for axis, at in zip("XY", place, strict=True))
    head += "SAMPLE\tTIME\tForce_X\tForce_Y\tForce_Z\tMoment_X\tMoment_Y\tMoment_Z\tCOP_X\tCOP_Y\tCOP_Z\n"
    return head + rows(np.arange(len(force)) + 1, times(len(force)), -force, 0 * force, cop, end="\t")


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def workbook(sheets):
    packed = io.BytesIO()
    with pd.ExcelWriter(packed) as book:
        for name, table in sheets.items():
            table.to_excel(book, sheet_name=name, index=False)
    return packed.getvalue()


def matlab(variables, **options):
    packed = io.BytesIO()
    savemat(packed, variables, **options)
    return packed.getvalue()


def c3d(analog, parameters, *, processor="intel", integers=False, per_frame=1, point_hz=None, first_frame=1):
    """`analog` has a row for each sample. Arrays in `parameters` are in the standard's order of dimensions."""
    order = ">" if processor == "mips" else "<"

    def floats(values):
        values = np.asarray(values, order + "f4").ravel("F")
        return (4 * values).view("<u2").reshape(-1, 2)[:, ::-1].tobytes() if processor == "dec" else values.tobytes()

    def entry(name, number, body):
        return (
            struct.pack("bb", len(name), number)
            + name.encode()
            + struct.pack(order + "H", len(body) + 3)
            + body
            + b"\0"
        )

    count, frames = analog.shape[1], len(analog) // per_frame
    point_hz = RATE_HZ / per_frame if point_hz is None else point_hz
    stated = {"POINT:RATE": float(point_hz), "POINT:UNITS": ["mm"], "ANALOG:USED": count, "ANALOG:RATE": float(RATE_HZ)}
    groups, section = [], bytes([1, 0x50, 8, {"intel": 84, "dec": 85, "mips": 86}[processor]])
    for key, value in (stated | parameters).items():
        group, name = key.split(":")
        if group not in groups:
            groups.append(group)
            section += entry(group, -len(groups), b"")
        if isinstance(value, list):
            texts = [each if isinstance(each, bytes) else each.encode() for each in value]
            kind, shape, data = -1, (24, len(texts)), b"".join(text.ljust(24) for text in texts)
        elif np.asarray(value).dtype.kind == "i":
            kind, shape, data = 2, np.shape(value), np.asarray(value).astype(order + "i2").tobytes("F")
        else:
            kind, shape, data = 4, np.shape(value), floats(value)
        section += entry(name, groups.index(group) + 1, struct.pack("bB", kind, len(shape)) + bytes(shape) + data)
    last = min(first_frame + frames - 1, 65535)
    header = bytes([2, 0x50]) + struct.pack(order + "5H", 0, count * per_frame, first_frame, last, 0)
    header += floats(1 if integers else -1) + struct.pack(order + "2H", 10, per_frame) + floats(point_hz)
    samples = analog.round().astype(order + "i2").tobytes() if integers else floats(analog.ravel())
    return header.ljust(512, b"\0") + section.ljust(8 * 512, b"\0") + samples + bytes(-len(samples) % 512)


def plate(kind=2, duration_s=10):
    """Channels and parameters of one treadmill plate, in a lab with Z up and travel along +X.

    The plate's own X is the lab's Y, its Y the lab's X, and its Z points down.
    """
    force, cop = in_axes("+x", "+z", duration_s)
    fx, fy, fz = force[:, 1], force[:, 0], -force[:, 2]
    px, py, depth, a, b = cop[:, 1], cop[:, 0], -40.0, 200.0, 700.0
    mx, my = py * fz - depth * fy, depth * fx - px * fz
    corners = PLATE_CENTRE_MM + np.array([[900, 300, 0], [900, -300, 0], [-900, -300, 0], [-900, 300, 0]])
    more, origin = {}, [0.0, 0.0, depth]
    if kind == 1:
        analog = np.column_stack([fx, fy, fz, px, py, 0 * fx])
    elif kind == 3:
        sensors = [(fz + i * mx / b + j * my / a) / 4 for i, j in ((1, -1), (1, 1), (-1, 1), (-1, -1))]
        analog, origin = np.column_stack([fx / 2, fx / 2, fy / 2, fy / 2, *sensors]), [a, b, depth]
    else:
        analog = np.column_stack([fx, fy, fz, mx, my, 0 * fx])
    if kind == 4:
        matrix = np.diag([2.0, 2, 10, 900, 900, 400])
        matrix[2, 0], matrix[3, 2] = 0.3, 50
        analog, more = analog @ np.linalg.inv(matrix).T, {"FORCE_PLATFORM:CAL_MATRIX": matrix[..., None]}
    return analog, more | {
        "FORCE_PLATFORM:USED": 1,
        "FORCE_PLATFORM:TYPE": np.array([kind]),
        "FORCE_PLATFORM:CHANNEL": np.arange(analog.shape[1])[:, None] + 1,
        "FORCE_PLATFORM:CORNERS": corners.T[..., None],
        "FORCE_PLATFORM:ORIGIN": np.array(origin)[:, None],
    }
