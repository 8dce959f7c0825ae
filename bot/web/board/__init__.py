"""The board: the fleet across a day, and what needs a person."""
