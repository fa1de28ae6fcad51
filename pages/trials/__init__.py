"""Overground trials. `frame` lays the page out, `results` fills it and `contacts` edits what is pooled."""

from components.page import Page
from pages.trials import contacts, results
from pages.trials.frame import layout

__all__ = ["PAGE", "contacts", "results"]

PAGE = Page("/trials", "Overground", layout, icon="trials", order=35, follows_recording=True)
