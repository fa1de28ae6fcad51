"""Work on force signals that more than one method needs."""
