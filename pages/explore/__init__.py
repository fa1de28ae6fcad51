"""Explore: the recording itself. `frame` lays the page out, `plots` draws it, and `editing` stores what is changed."""

from components.page import Page
from pages.explore import plots
from pages.explore.frame import layout

__all__ = ["PAGE", "plots"]

PAGE = Page("/explore", "Explore", layout, icon="explore", order=55, follows_recording=True)
