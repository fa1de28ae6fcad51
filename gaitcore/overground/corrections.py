"""A recording's trials, after the user's corrections of contact and toe-off."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitcore.notices import Notice
from gaitcore.overground.contacts import Trial
from gaitcore.overground.footfalls import Footfall
from gaitcore.signals.forces import force_channels
from gaitcore.steps.corrections import correct
from gaitcore.steps.stances import find_stances
from gaitcore.steps.zeroing import resting_baseline


def corrected_trials(trials: Sequence[Trial], cutoff_hz: float) -> tuple[list[Trial], list[Notice]]:
    """An added contact joins the nearest trial, and a trial that has none left is dropped."""
    if not trials or not trials[0].edits.events:
        return list(trials), []
    # Each plate with no contact, for those that are added.
    plates = [find_stances(each, resting_baseline, cutoff_hz) for each in force_channels(trials[0].recording)]
    owners = [(at, footfall) for at, trial in enumerate(trials) for footfall in trial.footfalls]
    given = [*(footfall.stance for _, footfall in owners), *(plate[np.empty(0, np.intp)] for plate in plates)]
    found = correct(given, trials[0].edits.events)
    footfalls: list[list[Footfall]] = [[] for _ in trials]
    for place, (stances, origins) in enumerate(zip(found.stances, found.origins, strict=True)):
        for row, origin in enumerate(origins):
            new = Footfall(stances[np.array([row])])
            at, like = owners[place] if origin >= 0 else min(owners, key=lambda x: abs(x[1].contact_s - new.contact_s))
            footfalls[at].append(replace(like, stance=new.stance) if origin >= 0 else new)
    kept = [
        replace(trial, footfalls=sorted(own, key=lambda each: each.contact_s))
        for trial, own in zip(trials, footfalls, strict=True)
        if own
    ]
    said = [replace(each, template="Recording {recording}: " + each.template) for each in found.notices]
    return kept, [replace(each, values={**each.values, "recording": trials[0].place + 1}) for each in said]
