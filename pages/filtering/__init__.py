"""Filtering. `frame` lays the page out; the other modules each fill a part of it."""

from pages.filtering import choosing, plots
from pages.filtering.frame import page

__all__ = ["PAGE", "choosing", "plots"]

PAGE = page.page(icon="filtering", order=60)
