"""Controls and cards that pages share."""
