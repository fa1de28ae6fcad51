"""Leg symmetry. `frame` lays the page out; the other modules each fill a part of it."""

from pages.symmetry import plots, ranges, steps
from pages.symmetry.frame import page

__all__ = ["PAGE", "plots", "ranges", "steps"]

PAGE = page.page(icon="symmetry", order=20)
