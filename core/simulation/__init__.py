"""Replaying requests through the bot's planner, with no database and no clock."""
