"""One athlete over time. `frame` lays the page out; the other modules each fill a part of it."""

from components.page import Page
from pages.athlete.frame import layout

PAGE = Page("/athletes/<athlete_id>", "Athlete", layout)
