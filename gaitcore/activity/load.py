"""Daily Load Stimulus, and an eDLS-style value in which long gait counts less and rest restores it."""

import math

import numpy as np
import pandas as pd

from gaitcore.recording import Floats
from gaitcore.signals.gaps import runs
from gaitcore.steps.classifier.labels import GAITS, RUNNING, WALKING, Labelling
from gaitcore.steps.classifier.settings import ActivitySettings


def sensitivity(contacts_s: Floats, bouts: Labelling, settings: ActivitySettings) -> Floats:
    """How much each of one foot's cycles counts in the eDLS-style value, from 0 to 1.

    The paper does not define eDLS, so this form is ours and unchecked. Unbroken gait saturates once its running
    and walking, each as a share of its own limit, add up to 1. The Nth cycle after that counts 1/(1 + N) of
    what cycles counted at the start of the gait. In rest, what was lost comes back as 1 - exp(-t / recovery).
    """
    per_s = np.zeros(len(bouts.codes))
    per_s[bouts.codes == WALKING] = 1 / (60 * settings.walking_saturation_min)
    per_s[bouts.codes == RUNNING] = 1 / (60 * settings.running_saturation_min)
    used = np.append(0, np.cumsum(per_s * np.diff(bouts.edges_s)))
    recovery_s = 3600 * settings.recovery_h
    weights = np.ones(len(contacts_s))
    left, rested_from_s, done = 1.0, 0.0, 0
    for first, stop in zip(*runs(np.isin(bouts.codes, GAITS)), strict=True):
        edges_s = bouts.edges_s[first : stop + 1]
        saturated_s = np.interp(used[first] + 1, used[first : stop + 1], edges_s)
        begins, saturates, ends = np.searchsorted(contacts_s, [edges_s[0], saturated_s, edges_s[-1]])
        weights[done:begins] = 1 - (1 - left) * np.exp((rested_from_s - contacts_s[done:begins]) / recovery_s)
        left = 1 - (1 - left) * math.exp((rested_from_s - edges_s[0]) / recovery_s)
        weights[begins:saturates] = left
        weights[saturates:ends] = left / np.arange(2, ends - saturates + 2)
        left, rested_from_s, done = left / (1 + ends - saturates), edges_s[-1], ends
    weights[done:] = 1 - (1 - left) * np.exp((rested_from_s - contacts_s[done:]) / recovery_s)
    return weights


def cumulative_load(cycles: pd.DataFrame, edges_s: Floats, settings: ActivitySettings, points: int) -> pd.DataFrame:
    """Each foot's loads so far at about `points` moments, starting again from zero at each edge."""
    counts = np.ceil(points * np.diff(edges_s) / edges_s[-1]).astype(int) + 1
    time_s = np.concatenate([np.linspace(edges_s[at], edges_s[at + 1], count) for at, count in enumerate(counts)])
    curves = []
    for foot, own in cycles.groupby("foot", observed=False):
        so_far, before = (np.searchsorted(own["contact_s"], each) for each in (time_s, np.repeat(edges_s[:-1], counts)))
        powers = own["peak_bw"].to_numpy() ** settings.exponent
        sums = {"daily_load_stimulus": powers, "edls_style": powers * own["edls_weight"].to_numpy()}
        sums = {name: np.append(0, np.cumsum(each)) for name, each in sums.items()}
        loads = {name: (each[so_far] - each[before]) ** (1 / settings.root_order) for name, each in sums.items()}
        curves.append(pd.DataFrame({"foot": foot, "time_s": time_s, **loads}))
    return pd.concat(curves)
