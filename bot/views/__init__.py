"""Data in; text with buttons, or a picture, out. Nothing here reads the database or the clock."""
