"""Peak force from the shin. `frame` lays the page out; the other modules each fill a part of it."""

from pages.peak_grf import calibration, mass, paper, plots, strides
from pages.peak_grf.frame import page

__all__ = ["PAGE", "calibration", "mass", "paper", "plots", "strides"]

PAGE = page.page(icon="shin", order=50)
