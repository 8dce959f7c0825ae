"""What changes a plan.

Riders ask: offers, alternatives, changes. Things happen: observations, returns, repair, disruptions,
drivers. The office has the last word: overruling, undoing.
"""
