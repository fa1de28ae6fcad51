"""The sift, against the `emd` package and PyEMD, on real running force."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from PyEMD import EEMD, EMD

import gaitcore
from benchmarks._timing import against, best_times, one_filter_pass
from gaitcore.filtering import SiftSettings, apply_filter, sift
from gaitcore.filtering.engines import emd_package
from gaitcore.recording import Channel, Floats, Recording
from validation._data import reference_data
from validation._document import Section, markdown_table

SIZES = (12_000, 30_000, 300_000)
MODES, STOP, TRIALS, NOISE_SHARE = 8, 0.1, 4, 0.2
Task = Callable[[], object]


def real_force(samples: int) -> Floats:
    """Runs end to end, without their mean, which Gaitcore would take out and the peers would not."""
    paths = sorted((reference_data() / "running").glob("*.csv"))
    force = np.resize(np.concatenate([gaitcore.read(path).main_channel.values for path in paths]), samples)
    return force - force.mean()


class _SameStop(EMD):
    """PyEMD with the others' stop rule in place of its own, which asks for many more passes."""

    def check_imf(self, imf_new: Floats, imf_old: Floats, *_extrema: Floats) -> bool:
        return bool(np.sum((imf_new - imf_old) ** 2) < STOP * np.sum(imf_old**2))

    def find_extrema(self, time: Floats, values: Floats) -> tuple[Floats, ...]:
        """It also sifts until zero crossings and extrema agree in number, so it is told that they do."""
        maxima, highs, minima, lows, _ = super().find_extrema(time, values)
        return maxima, highs, minima, lows, np.empty(len(maxima) + len(minima))


def _sifts(force: Floats) -> tuple[Task, Task, Task]:
    rule = {"sd_thresh": STOP, "energy_thresh": None}
    return (
        partial(sift, force, MODES, SiftSettings(sift="plain", stop=STOP)),
        partial(emd_package().sift.sift, force, max_imfs=MODES, energy_thresh=None, imf_opts=rule),
        partial(_SameStop().emd, force, max_imf=MODES),
    )


def _ensembles(force: Floats) -> tuple[Task, Task, Task]:
    settings = SiftSettings(sift="ensemble", stop=STOP, pairs=TRIALS // 2, noise_share=NOISE_SHARE)
    options = {"nensembles": TRIALS, "ensemble_noise": NOISE_SHARE, "noise_seed": 1, "nprocesses": 1}
    rule = {"sd_thresh": STOP, "energy_thresh": None}
    pyemd = EEMD(TRIALS, NOISE_SHARE * force.std() / np.ptp(force), ext_EMD=_SameStop(), parallel=False)
    pyemd.noise_seed(1)
    return (
        partial(sift, force, MODES, settings),
        partial(emd_package().sift.ensemble_sift, force, max_imfs=MODES, imf_opts=rule, **options),
        partial(pyemd.eemd, force, max_imf=MODES),
    )


def _row(name: str, samples: int, tasks: tuple[Task, Task, Task]) -> tuple[str, ...]:
    ours_s, emd_s = best_times(*tasks[:2], repeats=3)
    (pyemd_s,) = best_times(tasks[2], repeats=2 if samples < SIZES[-1] else 1)
    times = (f"{1000 * seconds:,.1f}" for seconds in (ours_s, emd_s, pyemd_s))
    return name, f"{samples:,}", *times, *against(emd_s / ours_s, at_least=15), f"{pyemd_s / ours_s:.0f}"


def _long(force: Floats) -> str:
    hour, day = (Channel("force", np.resize(force, hours * 3600 * 128), 128) for hours in (2, 24))
    peer_s, day_s, hours_s = best_times(
        one_filter_pass(day),
        lambda: apply_filter(Recording((day,))),
        lambda: apply_filter(Recording((hour,))),
        repeats=2,
    )
    return (
        f"The adaptive filter takes {day_s:.1f} s for 24 hours at 128 Hz. That is {day_s / peer_s:.0f} times one "
        f"`sosfiltfilt` pass, and {day_s / hours_s:.1f} times what it takes for 2 hours."
    )


def write() -> str:
    if not reference_data().is_dir():
        return "Not measured: this needs the public recordings that the validation uses."
    sift(real_force(100))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="emd")
        rows = [
            _row(name, size, tasks(real_force(size)))
            for name, tasks in (("Sift", _sifts), ("Ensemble", _ensembles))
            for size in SIZES
        ]
    headings = ("Task", "Samples", "Gaitcore (ms)", "`emd` (ms)", "PyEMD (ms)", "Faster than `emd`", "Target")
    return (
        f"Treadmill running at 300 Hz, on one core, into {MODES} modes, stopping when the squared change is under "
        f"{STOP} of the squared signal. An ensemble is {TRIALS} sifts. The peers are `emd.sift.sift` and "
        "`emd.sift.ensemble_sift`, and PyEMD's `EMD` and `EEMD`. PyEMD is given this rule in place of its own.\n\n"
        f"{markdown_table((*headings, 'Than PyEMD'), rows)}\n\n{_long(real_force(SIZES[-1]))}"
    )


SECTION = Section("Filtering", 20, write)
