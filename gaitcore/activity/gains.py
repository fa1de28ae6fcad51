"""Match two insoles' gains through a day, by the rule that Leg symmetry uses."""

from dataclasses import replace

import numpy as np

from gaitcore.notices import Notice, Statement
from gaitcore.recording import Recording
from gaitcore.steps.classifier.labels import RUNNING, WALKING, Labelling
from gaitcore.steps.classifier.strides import Cycles
from gaitcore.steps.sensors import SensorMatch, device_kind, gain_findings, gross_mismatch, match_sensors

_MOST_BOUTS, _LONGEST_S = 8, 60.0
_ALIKE = 0.02
"""Legs differ by this much in single support on plates, so a smaller difference says nothing of the sensors."""
_ADVICE = "To take force as measured, name the Aid in the recording's details, or choose to trust the mass."


def matched_cycles(
    cycles: Cycles, bouts: Labelling, recording: Recording
) -> tuple[Cycles, tuple[Notice, ...], tuple[Statement, ...]]:
    """Each foot's forces go halfway to the other's. Plates stay as they are, as does a walk with an aid."""
    if recording.conditions.aid or device_kind(recording) == "plates" or not (match := _match(bouts, recording)):
        return cycles, (), ()
    found, method = gain_findings(match, recording.main_channel)
    if found.measures:
        return cycles, (replace(found, advice=_ADVICE),), ()
    if np.abs(np.log(match.ratio)).max() < _ALIKE:
        return cycles, (), ()
    cycles, factor = cycles.copy(), np.interp(cycles["contact_s"], match.time_s, match.ratio) ** (0.5 - cycles["foot"])
    for name in ("peak_n", "mean_n"):
        cycles[name] *= factor
    return cycles, (found,), (method,)


def _match(bouts: Labelling, recording: Recording) -> SensorMatch | None:
    """From the start of the longest walks, or with none, of the longest run."""

    def longest(code: int, count: int) -> list[Recording]:
        own = np.flatnonzero(bouts.codes == code)
        own = np.sort(own[np.argsort(-np.diff(bouts.edges_s)[own])[:count]])
        return [
            recording.crop(bouts.edges_s[at], min(bouts.edges_s[at + 1], bouts.edges_s[at] + _LONGEST_S)) for at in own
        ]

    if walks := [found for part in longest(WALKING, _MOST_BOUTS) if (found := match_sensors(part))]:
        time_s, ratio = np.array([(each.time_s.mean(), np.median(each.ratio)) for each in walks]).T
        return SensorMatch(time_s, ratio, 0.0)
    return next(map(gross_mismatch, longest(RUNNING, 1)), None)
