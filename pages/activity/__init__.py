"""Activity and daily load. `frame` lays the page out; the other modules each fill a part of it."""

from pages.activity import bouts, moment, plots
from pages.activity.frame import page

__all__ = ["PAGE", "bouts", "moment", "plots"]

PAGE = page.page(icon="activity", order=40)
