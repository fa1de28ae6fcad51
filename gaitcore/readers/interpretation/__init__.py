"""From a file's columns to channels: units, axes, signs and feet, with the user's corrections over all of them."""
