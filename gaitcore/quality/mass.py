"""The one check of mass: mean force over whole strides is body weight."""

from dataclasses import dataclass

from gaitcore.notices import Notice
from gaitcore.steps.table import FORCE_MEASURES

PEOPLE_KG = (10, 250)
TOLERANCE = 0.05
"""Clothes, a meal and a plate's calibration explain a few per cent, but not more than this."""


@dataclass(frozen=True)
class Mass:
    given_kg: float | None
    from_force_kg: float | None

    @property
    def kg(self) -> float | None:
        return self.given_kg or self.from_force_kg

    def check(self, tolerance: float = TOLERANCE) -> Notice | None:
        if not self.from_force_kg:
            return None
        shows, values = "The force shows a mass of {shown_kg:,.1f} kg", {"shown_kg": self.from_force_kg}
        if not PEOPLE_KG[0] <= self.from_force_kg <= PEOPLE_KG[1]:
            said = f", and people weigh {PEOPLE_KG[0]} to {PEOPLE_KG[1]} kg, so its unit or calibration is wrong."
            return Notice("mass.implausible", shows + said, values, measures=FORCE_MEASURES)
        if not self.given_kg:
            return Notice(
                "mass.measured",
                shows + ".",
                values,
                ok=True,
                advice="Give the athlete's mass to check the calibration.",
            )
        values["given_kg"] = self.given_kg
        if abs(self.from_force_kg / self.given_kg - 1) <= tolerance:
            return Notice(
                "mass.matches", shows + ", which matches the {given_kg:g} kg that was given.", values, ok=True
            )
        said = ", but {given_kg:g} kg was given."
        return Notice(
            "mass.mismatch", shows + said, values, advice="Check the mass, and the device's calibration and units."
        )

    def notices(self, tolerance: float = TOLERANCE) -> list[Notice]:
        found = self.check(tolerance)
        return [found] if found and not found.ok else []
