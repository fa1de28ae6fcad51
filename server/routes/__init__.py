"""Routes outside Dash, a module a subject."""
