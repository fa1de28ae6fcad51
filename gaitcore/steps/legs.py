"""The one leg labeller: the most likely leg of each contact, in running, walking, overground trials and live.

Each clue is a log odds. Timing and the shape of the steps say whether two contacts in a row are the same leg's, and
the centre of pressure says whether one is the right leg's. The best path through them is found as Viterbi's is, and
its margin over the next best is the confidence. The user's anchors come last, and overrule the data.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from gaitcore.recording import Bools, Floats, Ints
from gaitcore.steps.leg_clues import FIRM, NAMED, TIED, Lateral, StepCount, alternation, same_leg_odds, shape_links

_MOST_COMPARED = 80
_CLEAR_PUSH_BW = 0.04
"""Between the legs. Each foot pushes the body towards the other, but in runners by so little that less misleads."""


def side_names(leg: Ints, named: Bools) -> np.ndarray:
    return np.array(["A", "B", "left", "right"])[leg + 2 * named]


@dataclass(frozen=True)
class Sides:
    """How left and right are known. `confidence` is the share of steps that agree, where they voted."""

    source: Literal["centre of pressure", "channels", "events", "user", "inferred", "unknown"] = "unknown"
    confidence: float | None = None
    explanation: str = "Vertical force alone cannot tell left from right."


@dataclass(frozen=True)
class Anchors:
    """Rows of contacts, each with whether it is the right foot's (or B's). Of two in one stretch, the later holds.

    `named` are the user's. `inferred` come from another recording, and yield to the data. `lettered` only say which
    leg is A. `swapped` exchanges the sides that the data show.
    """

    named: Sequence[tuple[int, bool]] = ()
    inferred: Sequence[tuple[int, bool]] = ()
    lettered: Sequence[tuple[int, bool]] = ()
    swapped: bool = False


@dataclass(frozen=True, eq=False)
class Legs:
    """A value a contact. `leg` is 0 or 1, and where `named`, 0 is the left.

    Contacts of one `segment` are tied to each other, so its legs can be pooled. `step` skips a number wherever steps
    were lost. `confidence` is the chance that the legs of a contact's stretch are right.
    """

    leg: Ints
    named: Bools
    segment: Ints
    step: Ints
    confidence: Floats
    sides: Sides

    @property
    def stretch(self) -> Ints:
        """A number that contacts share while they follow each other with no step lost."""
        return np.cumsum(np.append(False, (np.diff(self.step) != 1) | (np.diff(self.segment) != 0)))[: len(self.leg)]

    def columns(self) -> dict[str, np.ndarray]:
        side = side_names(self.leg, self.named)
        return {
            "segment": self.segment,
            "step": self.step,
            "leg": self.leg,
            "side": side,
            "leg_confidence": self.confidence,
        }


def best_path(links: Floats, evidence: Floats) -> tuple[Floats, Floats]:
    """Given every clue: the log odds that each contact is the leg of the one before, and that each is the right leg.

    `links` and `evidence` are the same two from the nearest clues alone.
    """
    if not evidence.any():
        return links, evidence

    def passed_on(own: list[float], between: list[float]) -> Floats:
        total = own[:1]
        for link, here in zip(between, own[1:], strict=True):
            total.append(here + max(min(total[-1], abs(link)), -abs(link)) * (1 if link > 0 else -1))
        return np.array(total)

    ahead = passed_on(evidence.tolist(), links.tolist())
    behind = passed_on(evidence[::-1].tolist(), links[::-1].tolist())[::-1]
    across = np.sign(ahead[:-1] * behind[1:]) * np.minimum(np.abs(ahead[:-1]), np.abs(behind[1:]))
    return links + across, ahead + behind - evidence


def label_legs(
    count: StepCount,
    lateral: Lateral | None = None,
    shape: Floats | None = None,
    anchors: Anchors = Anchors(),
    first_leg: int = 0,
) -> Legs:
    """`shape` has a row of traits for each contact. A segment that has no sides starts with the `first_leg`."""
    rows = np.arange(len(count))
    if not len(rows):
        return Legs(rows, rows > 0, rows, rows, np.zeros(0), Sides())
    traits = None if shape is None else count.against_neighbours(shape)
    links = count.links + (0 if traits is None else shape_links(count, traits))
    evidence: Floats = np.zeros(len(rows))
    if lateral is not None and not (evidence := lateral.odds(count, count.links)).any():
        evidence = lateral.odds(count, links)  # Cuts that only the shape shows may have hidden how the feet part.
    margins, belief = best_path(links, evidence)

    segment = np.cumsum(np.append(False, np.abs(margins) < TIED))
    leg = alternation(margins)
    firsts = np.flatnonzero(np.diff(segment, prepend=-1))
    surest = np.lexsort((-np.abs(belief), segment))[firsts]
    is_sure = np.abs(belief[surest]) >= NAMED
    leg ^= np.where(is_sure, leg[surest] ^ (belief[surest] > 0), leg[firsts] ^ first_leg)[segment]
    named = is_sure[segment]
    if traits is not None:
        _tie_to_the_main(leg, named, segment, traits)
    elapsed = count.elapsed + (count.elapsed + np.diff(leg)) % 2
    sides = _sides(lateral, leg, named)
    legs = Legs(leg, named & (sides.source != "unknown"), segment, np.cumsum(np.append(0, elapsed)), belief, sides)

    # A stretch is as sure as its side where it has one, and else as the weakest link that it hangs by.
    stretch = legs.stretch
    starts, link = np.flatnonzero(np.diff(stretch, prepend=-1)), np.append(np.inf, np.abs(margins))
    weakest = np.minimum.reduceat(np.where(link < TIED, np.inf, link), starts)
    odds = np.where(
        is_sure[np.searchsorted(firsts, starts, "right") - 1], np.maximum.reduceat(np.abs(belief), starts), weakest
    )
    legs = replace(legs, confidence=special.expit(np.minimum(odds, FIRM))[stretch].round(4))
    return anchored(legs, anchors, (count.odds < FIRM) | (elapsed != count.elapsed), count.new_pace)


def _tie_to_the_main(leg: Ints, named: Bools, segment: Ints, traits: Floats) -> None:
    """A person's legs differ in shape, and that outlasts a pause, even one with a few stray steps in it."""
    sizes = np.bincount(segment)
    main = np.bincount(segment[named]).argmax() if named.any() else sizes.argmax()
    signed, of_main = traits * (2 * leg - 1)[:, None], np.flatnonzero(segment == main)
    for number in np.flatnonzero(sizes >= 4):
        own = np.flatnonzero(segment == number)
        if number != main and not named[own[0]]:
            near = of_main[np.argsort(np.abs(of_main - own[0]))[:_MOST_COMPARED]]
            if abs(odds := same_leg_odds(signed[near], signed[own[:_MOST_COMPARED]])) >= TIED:
                leg[own], named[own], segment[own] = leg[own] ^ (odds < 0), named[of_main[0]], main


def _sides(lateral: Lateral | None, leg: Ints, named: Bools) -> Sides:
    if lateral is None:
        return Sides()
    if not lateral.knows_right:
        return Sides(explanation="There is a centre of pressure, but the file does not say which way is right.")
    if not named.any():
        return Sides(explanation="The feet land too nearly in one line to tell left from right.")
    if lateral.push_bw is not None:
        push = (lateral.push_bw * (2 * leg - 1))[named & np.isfinite(lateral.push_bw)]
        if len(push) and np.median(push) > _CLEAR_PUSH_BW and (push > 0).mean() > 0.8:
            return Sides(explanation="Lateral force and the centre of pressure disagree on which leg is the left.")
    votes = (lateral.offset_mm * (2 * leg - 1))[named & np.isfinite(lateral.offset_mm)]
    share = float((votes > 0).mean())
    return Sides(
        "centre of pressure", share, f"Sides were named from where the feet land; {100 * share:.0f} % of steps agree."
    )


def legs_of_channels(leg: Ints, step: Ints, has_sides: bool, anchors: Anchors) -> Legs:
    """Where each foot has its own channel, which says the leg across any gap."""
    sides = Sides("channels", None, "Each foot has its own channel.")
    if not has_sides:
        sides = Sides(explanation="Each foot has its own belt, but the file does not say which is left.")
    legs = Legs(leg, np.full(len(leg), has_sides), np.zeros_like(leg), step, np.ones(len(leg)), sides)
    return anchored(legs, anchors, *np.zeros((2, max(len(leg) - 1, 0)), dtype=bool))


def anchored(legs: Legs, anchors: Anchors, seams: Bools, new_pace: Bools) -> Legs:
    """A named step holds for the steps up to the next of the `seams`, and beyond for those that are tied to it.

    Where it contradicts the data, it does not overrule them past a seam at which the pace changes: that is another
    trial, joined on.
    """
    run, trial = (np.cumsum(np.append(False, each)) for each in (seams, seams & new_pace))
    leg, named, sides = legs.leg ^ (legs.named & anchors.swapped), legs.named.copy(), legs.sides
    turned = leg.copy()

    def follow(row: int, is_right: bool, reach: Bools) -> Bools:
        own = reach & (legs.segment == legs.segment[row])
        turned[own] = leg[own] ^ (leg[row] != is_right)
        return own

    for row, is_b in anchors.lettered:
        follow(row, is_b, ~legs.named)
    for row, is_right in anchors.inferred:
        named |= follow(row, is_right, ~legs.named)
    for row, is_right in anchors.named:
        named |= follow(row, is_right, ~legs.named | (trial == trial[row]))
    for row, is_right in anchors.named:
        follow(row, is_right, run == run[row])
    if anchors.named or (anchors.swapped and legs.named.any()):
        sides = Sides("user", None, "Left and right were set by hand.")
    elif named.any() and not legs.named.any():
        sides = Sides(
            "inferred", None, "Sides were inferred by matching the legs to another recording of this athlete."
        )
    return replace(legs, leg=turned, named=named, sides=sides)
