"""Pure planning: a plan and a request or a report go in; a new plan or a refusal comes out.

It has three layers: `schedule` says what a plan is, `search` finds seats in it, and `actions` changes it.
"""
