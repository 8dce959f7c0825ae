"""Positions in; arrivals, departures and progress out. It is pure. Read sightings, then progress."""
