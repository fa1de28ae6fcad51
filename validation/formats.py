"""Public exports against their known values, and C3D plates against another reader."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.errors import GaitcoreError
from gaitcore.quality.checking import is_fault
from gaitcore.readers import ReadOptions, describe, read
from gaitcore.recording import Quantity
from validation._data import reference_data
from validation._document import Section

_OVERGROUND_MM = 1000


@dataclass(frozen=True)
class Check:
    """`problem` is empty when the file came out right. Errors are shares, and NaN for a file with no force to read."""

    file: str
    format: str
    problem: str = ""
    rate_error: float = np.nan
    peak_error: float = np.nan


@dataclass(frozen=True)
class Comparison:
    """`travel_agrees` is None where the markers or the force show no direction."""

    cop_error_mm: float
    torque_error_nm: float
    travel_agrees: bool | None


def checks() -> list[Check]:
    known = pd.read_csv(reference_data() / "formats" / "expected.csv", dtype=str, keep_default_na=False)
    return [_check(row) for row in known.itertuples()]


def _check(row: Any) -> Check:
    path = reference_data() / "formats" / row.file
    options = ReadOptions(rate_hz=float(row.flags.split()[-1]) if row.flags else None)
    name = describe(path, options).format
    try:
        recording = read(path, options)
    except GaitcoreError as error:
        return Check(row.file, name, str(error) if row.peaks else "")
    peaks = np.array([channel.peak or 0 for channel in recording.select(Quantity(row.quantity or "vertical_force"))])
    if not row.peaks:
        return Check(row.file, name, "" if recording.warnings and peaks.max(initial=0) < 100 else "force from nothing")
    main = recording.main_channel
    rate_error = abs(main.rate_hz / float(row.rate_hz) - 1)
    peak_error = max(np.abs(peaks / float(peak) - 1).min(initial=1) for peak in row.peaks.split())
    length_error = abs(len(main) / int(row.samples) - 1) if row.samples else 0
    wrong = {"rate": rate_error > 0.003, "peak": peak_error > 0.01, "length": length_error > 0.01}
    return Check(row.file, name, ", ".join(what for what in wrong if wrong[what]), rate_error, peak_error)


def lab_errors() -> dict[tuple[str, str], float]:
    """For the harder files, the share by which each known rate, length, peak and number of forces is missed."""
    folder, errors = reference_data() / "labs", {}
    known = pd.read_csv(folder / "expected.csv", dtype=str, keep_default_na=False)
    for row in known[(known["command"] == "inspect") & (known["within"] != "")].itertuples():
        if not row.field.endswith("refused"):
            recording = read(
                folder / row.file, ReadOptions(rate_hz=float(row.flags.partition("--rate ")[2] or 0) or None)
            )
            main, peaks = recording.main_channel, {f"peak:{each.value}": 0.0 for each in Quantity}
            for channel in recording.channels:
                peaks[f"peak:{channel.quantity}"] = max(peaks[f"peak:{channel.quantity}"], channel.peak or 0)
            found = peaks | {"sample_rate_hz": main.rate_hz, "samples": len(main), "duration_s": recording.duration_s}
            found["count:vertical_force"] = len(recording.select(Quantity.VERTICAL_FORCE))
            errors[row.file, row.field] = abs(found[row.field] / float(row.value) - 1)
    return errors


def false_doubts(most: int | None = None) -> tuple[int, list[str]]:
    """How many sound recordings were read, up to `most` of a folder, and those that were doubted."""
    folders = [
        each for kind in ("running", "walking", "insoles", "tibia") for each in reference_data().glob(f"{kind}*")
    ]
    paths = [p for each in folders for p in [p for p in sorted(each.glob("*.csv*")) if p.stat().st_size > 2e4][:most]]
    return len(paths), [path.name for path in paths if any(map(is_fault, read(path).notices))]


def against_ezc3d() -> list[Comparison]:
    import ezc3d

    found = []
    for path in sorted((reference_data() / "formats").glob("c3d*/*")):
        file, description = ezc3d.c3d(str(path), extract_forceplat_data=True), describe(path)
        other, last_frame = file["data"], int(file["parameters"]["FORCE_PLATFORM"]["ZERO"]["value"][1])
        quiet = last_frame * int(np.fromfile(path, "<u2", 10)[9])  # the header's samples in a frame
        signs = {column.name: column.sign for column in description.columns}
        errors, torque_errors = [0.0], [0.0]
        for channel in read(path).channels:
            if channel.quantity not in (Quantity.COP_AP, Quantity.COP_ML, Quantity.FREE_MOMENT) or not channel.peak:
                continue
            load, cop, torque = _zeroed(other["platform"][int(str(channel.source).split()[-1]) - 1], quiet)
            if channel.quantity == Quantity.FREE_MOMENT:
                torque_errors.append(np.abs(channel.values - torque / 1000)[load > 100].max(initial=0))
            else:
                off = signs[channel.name] * channel.values - cop["xyz".index(channel.name[-1])]
                errors.append(np.nanmax(np.abs(off)))
        agrees = None
        if other["points"].size and description.forward_axis:
            moved = np.median(np.nansum(np.diff(other["points"][:3], axis=2), axis=2), axis=1)
            axis = int(np.abs(moved).argmax())
            if abs(moved[axis]) > _OVERGROUND_MM:
                agrees = description.forward_axis == ("+" if moved[axis] > 0 else "-") + "xyz"[axis]
        found.append(Comparison(float(max(errors)), float(max(torque_errors)), agrees))
    return found


def _zeroed(plate: Any, quiet: int) -> tuple[Any, Any, Any]:
    """Load, centre of pressure and free moment, from ezc3d's force and moment less their first samples' mean."""
    force, moment = (
        each - (each[:, :quiet].mean(axis=1, keepdims=True) if quiet else 0)
        for each in (plate["force"], plate["moment"])
    )
    corners = plate["corners"].T
    up = np.cross(corners[0] - corners[3], corners[0] - corners[1])
    up /= np.linalg.norm(up)
    with np.errstate(all="ignore"):
        lever = np.cross(up, moment.T) / (up @ force)[:, None]
        return up @ force, (corners.mean(axis=0) + lever).T, (moment.T - np.cross(lever, force.T)) @ up


def _travel_from_cop() -> tuple[int, int, int]:
    """Recordings, and how many get the right direction and a wrong one, once saved in turned axes without shear."""
    paths = [path for folder in ("running", "walking") for path in (reference_data() / folder).glob("*.csv")]
    found = []
    with tempfile.TemporaryDirectory() as folder:
        turned = Path(folder) / "turned.mot"
        for path in paths:
            own = pd.read_csv(path)
            columns = {"time": own["time_s"], "ground_force_vy": own["force_vertical_n"]}
            columns |= {"ground_force_px": own["cop_ml_mm"], "ground_force_pz": -own["cop_ap_mm"]}
            turned.write_text("endheader\n" + pd.DataFrame(columns).to_csv(sep="\t", index=False, lineterminator="\n"))
            found.append(describe(turned).forward_axis)
    return len(found), found.count("-z"), len(found) - found.count("-z") - found.count(None)


def write() -> str:
    files = pd.DataFrame(checks())
    worst = 100 * files[["rate_error", "peak_error"]].max()
    faults = [f" {each.file} is wrong: {each.problem}." for each in files.itertuples() if each.problem]
    count, right, wrong = _travel_from_cop()
    compared, hard, (sound, doubted) = against_ezc3d(), lab_errors(), false_doubts()
    directed = [each.travel_agrees for each in compared if each.travel_agrees is not None]
    return (
        "Exports from public repositories, among them those of ezc3d, BTK, OpenSim, BMClab, Moticon and PhysioNet. "
        "A file is right when its rate is within 0.3 % of the known one, and its length and peaks within 1 %. "
        "One with nothing to read (an empty plate, EMG, counts or pressures) must be refused or warned about. "
        "The readers were written with these files at hand.\n\n"
        f"Of {len(files)} files in {files['format'].nunique()} formats, {len(files) - len(faults)} are right; "
        f"{files['rate_error'].isna().sum()} have nothing to read. The worst errors are {worst['rate_error']:.2f} % in "
        f"rate and {worst['peak_error']:.2f} % in a peak.{''.join(faults)} "
        f"In {len({file for file, _ in hard})} harder files, also at hand, rates, lengths and peaks are within "
        f"{100 * max(hard.values()):.2f} %. Of {sound} sound recordings, {len(doubted)} raise a doubt.\n\n"
        f"In {len(compared)} C3D files, the centre of pressure is within "
        f"{max(0.01, *(each.cop_error_mm for each in compared)):.2f} mm, and the free moment within "
        f"{max(0.01, *(each.torque_error_nm for each in compared)):.2f} N·m, of what ezc3d's forces and moments give "
        f"once their baseline is removed. The direction of travel that the "
        f"plates give agrees with the markers in {sum(directed)} of {len(directed)} overground trials. "
        f"From vertical force and centre of pressure alone, it is right in {right} of the {count} running and walking "
        f"recordings, and wrong in {wrong}."
    )


SECTION = Section("Reading files", 15, write)
