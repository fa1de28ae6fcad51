"""What a walking result warns of, and how it says what was done."""

import pandas as pd

from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.signals.smoothing import sampling_methods
from gaitcore.walking.layouts import Feet
from gaitcore.walking.model import fitted
from gaitcore.walking.settings import MEASURED, WalkingSettings
from gaitcore.walking.steps import CROSSED, PARTIAL, UNSPLIT, UNSTEADY

_KIMURA = "Double support was timed from the derivative of force, and shared by the {} of Kimura and colleagues (n.d.)."
_HOW = {
    MEASURED: "Each foot's force in swing was taken as its zero.",
    "lever": (
        "Double support was found where the centre of pressure crosses between the feet, and shared by the lever "
        "rule, with each foot's centre of pressure extended from its single support, and the trailing foot's "
        "force low-passed at 15 Hz."
    ),
    "kimura": _KIMURA.format("fusion model"),
    "kimura_cop": _KIMURA.format("CoP model"),
    "kimura_grf": _KIMURA.format("GRF model"),
    "force": (
        "Double support was started at the bend in the summed force, given the length that is usual at that pace, "
        "and shared by the GRF model of Kimura and colleagues (n.d.)."
    ),
}


def notices_of(feet: Feet, steps: pd.DataFrame, settings: WalkingSettings, place: str) -> list[Notice]:
    found = []
    if feet.method != MEASURED and feet.ap is None:
        alone_n, lever_n = (fitted().errors_n[method][place] for method in ("force", "lever"))
        cause = (
            "The centre of pressure was not used" if settings.method == "force" else "There is no centre of pressure"
        )
        found.append(
            notice(
                "split.force_alone",
                f"{cause}, so the feet were split by force alone. That is about {{times:.0f}} times as far out "
                "in double support ({alone_n:.0f} N against {lever_n:.0f} N), and toe-off is not seen: peak "
                "force, stance time, double support and impulse are estimates.",
                times=alone_n / lever_n,
                alone_n=alone_n,
                lever_n=lever_n,
            )
        )
    for code, reason, words in (
        ("unsplit", UNSPLIT, "Could not be split, so only estimated and not counted"),
        ("partial", PARTIAL, "Left out as partly off the plate"),
        (
            "crossed",
            CROSSED,
            "Left out where both channels stayed loaded, as when a foot lands on the other belt or drags",
        ),
        ("unsteady", UNSTEADY, "Left out at turns, pauses or stumbles"),
    ):
        if count := int((steps["excluded"] == reason).sum()):
            found.append(notice(f"steps.{code}", words + ": {steps:#step}.", steps=count))
    return found


def methods_of(feet: Feet, settings: WalkingSettings, checked: bool, on_belt: bool) -> list[Statement]:
    said = sampling_methods(feet.force[0], settings.cutoff_hz)
    said += [statement("The two measured feet were summed.")] * checked
    said.append(statement(_HOW[feet.method], *["kimura"] * (feet.method not in (MEASURED, "lever"))))
    if feet.method != MEASURED and feet.loads:
        said.append(
            statement(
                "Horizontal force was shared by a regression on the vertical shares, the summed shear and each "
                "foot's ratio of shear to vertical force next to double support."
            )
        )
    if feet.method != MEASURED:
        said.append(statement("The intervals leave out the error of that split."))
    if on_belt:
        said.append(statement("Belt speed was estimated from the centre of pressure in single support."))
    said.append(
        statement(
            "Contact and toe-off were timed at {threshold_n:g} N on each foot. Steps next to a pause, or far "
            "from the same leg's steps around them in stance time, stride time or impulse, were left out.",
            threshold_n=settings.threshold_n,
        )
    )
    return [*said, statement("{sides}", sides=feet.sides.explanation)]
