"""An office's own spreadsheets of places, cars, people and travel times, read as a change to the site."""
