"""A control for any declared setting."""

from typing import Any

import dash_mantine_components as dmc

from gaitcore.recording import Conditions
from gaitcore.settings import Setting
from gaitcore.speeds import speed_number, speed_unit
from gaitcore.text import CHOICES

_SPEED = next(each for each in Conditions.declarations() if each.name == "speed_m_s")


def value_property(declared: Setting) -> str:
    return "checked" if declared.kind is bool else "value"


def control(declared: Setting, control_id: Any, value: Any, with_help: bool = True, **more: Any) -> Any:
    """Read a speed's back with `in_m_s`."""
    unit = speed_unit() if declared.unit == "m/s" else declared.unit
    label = f"{declared.label} ({unit})" if unit else declared.label
    common = {
        "id": control_id,
        "label": label,
        "size": "sm",
        **({"description": declared.help} if with_help else {}),
    }
    common |= more
    if declared.kind is bool:
        return dmc.Switch(checked=bool(value), **common)
    common["inputWrapperOrder"] = ["label", "input", "description", "error"]
    if declared.choices is not None:
        choices = [{"value": key, "label": text} for key, text in declared.choices.items()]
        common["comboboxProps"] = {"keepMounted": False, "width": "max-content", "position": "bottom-end"}
        return dmc.Select(data=choices, value=value, allowDeselect=declared.optional, **common)
    if declared.unit == "m/s":
        return dmc.TextInput(value=speed_entry(value), **common)
    if declared.kind is str:
        return dmc.TextInput(value=value or "", **common)
    bounds = {
        name: x for name, x in (("min", declared.low), ("max", declared.high), ("step", declared.step)) if x is not None
    }
    # Not clamped: a value out of range is refused with a reason, never changed in silence.
    return dmc.NumberInput(
        value="" if value is None else value,
        allowDecimal=declared.kind is float,
        clampBehavior="none",
        **bounds,
        **common,
    )


def speed_entry(m_s: Any) -> str:
    """A stored speed as its field shows it, in the team's unit. What was typed stays as it is."""
    return m_s if isinstance(m_s, str) else speed_number(m_s) if m_s else ""


def in_m_s(typed: Any, stored: float | None = None) -> float | None:
    """What a speed's field holds. The field rounds, so one that was left alone keeps the `stored` speed."""
    if (text := str(typed or "").strip()) == speed_entry(stored):
        return stored
    return _SPEED.speed(text, speed_unit()) if text else None


def encoding_control(control_id: Any, value: str | None = None) -> Any:
    """For text whose letters come out wrong."""
    choices = [{"value": name, "label": label} for name, label in (({value: value} if value else {}) | CHOICES).items()]
    return dmc.Select(
        id=control_id, label="Encoding", data=choices, value=value, placeholder="As found", clearable=True
    )
