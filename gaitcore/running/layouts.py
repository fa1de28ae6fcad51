"""Sort stances into legs: by the labeller on one plate, or by channel where each foot has its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitcore.notices import Notice, Statement, statement
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.running.settings import RunningSettings
from gaitcore.running.split import count_steps
from gaitcore.running.stances import RunningStances, running_stances
from gaitcore.running.steps import Track
from gaitcore.signals.forces import foot_force, force_channels, summed, total_cop, total_force
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.corrections import correct
from gaitcore.steps.leg_clues import Lateral, StepCount, step_shape, weighted_mean
from gaitcore.steps.legs import Sides, label_legs, legs_of_channels
from gaitcore.steps.settings import PEAK_BW
from gaitcore.steps.stances import Stances
from gaitcore.steps.table import Columns, rows_of, stacked
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.labels import anchors_in

_LEAST_ALTERNATION = 0.8


@dataclass(frozen=True, eq=False)
class Layout:
    """Labelled steps in order of time, and the tracks that they lie in, with the left foot's (or A's) first."""

    steps: Columns
    tracks: tuple[Track, ...]
    sides: Sides
    notices: tuple[Notice, ...] = ()
    methods: tuple[Statement, ...] = ()


def one_plate(recording: Recording, settings: RunningSettings, edits: StepEdits) -> Layout:
    (own,), corrections = _stances([total_force(recording)], settings, edits)
    stances, steps = own.stances, _events(own)
    if settings.labelling == "halabi":
        count, shape = StepCount.alternating(len(stances)), None
        how = "given to alternate legs (Halabi and colleagues 2017)."
    else:
        count = count_steps(steps["contact_s"], steps["toe_off_s"])
        shape = step_shape(stances.smooth_n, stances.contact, stances.toe_off)
        how = (
            "given to the legs by the best path through their timing, place and shape (after Halabi and colleagues "
            "2017)."
        )
    legs = label_legs(count, _lateral(recording, stances, count), shape, anchors_in(steps, edits))
    plates = force_channels(recording, Quantity.AP_FORCE)
    fore_aft = _smoothed(summed(plates) if plates else None, stances.raw, settings)
    track = Track(stances, np.arange(len(stances)), fore_aft, own.rounded, own.grounded)
    said = "Steps were separated at {threshold_pct:g} % of the smallest peak and " + how
    methods = [statement(said, "halabi", threshold_pct=settings.split_threshold_pct)]
    if own.grounded.any():
        methods.append(
            statement("Steps with no flight were cut at the trough between them, and timed by extending their flanks.")
        )
    return Layout(steps | legs.columns(), (track,), legs.sides, (*own.notices, *corrections), tuple(methods))


def in_stance(channel: Channel, stances: Stances) -> Floats:
    """Each stance's force-weighted mean of a channel."""
    edges, own = stances.edges, channel.aligned(stances.raw)
    parts = [weighted_mean(own, stances.smooth_n, edges.starts[part], edges.stops[part]) for part in stances.batches()]
    return np.concatenate([np.empty(0), *parts])


def _lateral(recording: Recording, stances: Stances, count: StepCount) -> Lateral | None:
    if not len(stances) or (cop := total_cop(recording, Quantity.COP_ML)) is None:
        return None
    push_bw, plates = None, force_channels(recording, Quantity.ML_FORCE)
    if plates and all(each.direction_known for each in plates):
        weight_n = np.median(stances.smooth_n[stances.edges.peaks]) / PEAK_BW["running"]
        push_bw = count.against_neighbours(in_stance(summed(plates), stances)) / weight_n / PEAK_BW["running"]
    return Lateral(count.against_neighbours(in_stance(cop, stances)), cop.direction_known, push_bw)


def two_feet(
    recording: Recording, feet: tuple[Channel, Channel], settings: RunningSettings, edits: StepEdits
) -> Layout | None:
    """None when the channels do not take turns, as when a runner keeps to one belt of two."""
    both, corrections = _stances(feet, settings, edits)
    steps = stacked([_events(own) | {"leg": np.full(len(own.stances), leg)} for leg, own in enumerate(both)])
    steps = rows_of(steps, np.argsort(steps["contact_s"]))
    contact_s, toe_off_s, leg = steps["contact_s"], steps["toe_off_s"], steps["leg"]
    takes_turns = (leg[1:] != leg[:-1]) & (contact_s[1:] > (contact_s + toe_off_s)[:-1] / 2)
    if not all(own.stances for own in both) or takes_turns.mean() < _LEAST_ALTERNATION:
        return None

    follows = takes_turns & (count_steps(contact_s, toe_off_s).elapsed == 1)
    step = np.append(0, np.cumsum(np.where(follows, 1, 2)))
    legs = legs_of_channels(leg, step, feet[0].side is not None, anchors_in(steps, edits))
    fore_aft = foot_force(recording, "left", Quantity.AP_FORCE), foot_force(recording, "right", Quantity.AP_FORCE)
    tracks = tuple(
        Track(own.stances, np.flatnonzero(leg == at), _smoothed(fore_aft[at], own.stances.raw, settings), own.rounded)
        for at, own in enumerate(both)
    )
    notices = (*both[0].notices, *corrections)
    return Layout(steps | legs.columns(), tracks[:: 1 if legs.leg[0] == leg[0] else -1], legs.sides, notices)


def _stances(
    forces: Sequence[Channel], settings: RunningSettings, edits: StepEdits
) -> tuple[list[RunningStances], list[Notice]]:
    """With the user's corrections. A step with no flight stays cut at the trough, wherever its events are put."""
    found = [running_stances(force, settings) for force in forces]
    timed = correct([replace(own.stances, contact=own.contact, toe_off=own.toe_off) for own in found], edits.events)
    for at, (own, new, rows) in enumerate(zip(found, timed.stances, timed.origins, strict=True)):
        first = np.append(np.where(own.stances.contact > own.contact, own.stances.contact, -np.inf), -np.inf)[rows]
        last = np.append(np.where(own.stances.toe_off < own.toe_off, own.stances.toe_off, np.inf), np.inf)[rows]
        cut = replace(new, contact=np.maximum(new.contact, first), toe_off=np.minimum(new.toe_off, last))
        grounded = np.append(own.grounded, False)[rows]
        found[at] = replace(own, stances=cut, contact=new.contact, toe_off=new.toe_off, grounded=grounded)
    return found, timed.notices


def _events(found: RunningStances) -> Columns:
    return {"contact_s": found.stances.seconds(found.contact), "toe_off_s": found.stances.seconds(found.toe_off)}


def _smoothed(channel: Channel | None, like: Channel, settings: RunningSettings) -> Floats | None:
    return None if channel is None else lowpass(channel.aligned(like), settings.cutoff_hz)
