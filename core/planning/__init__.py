"""Pure planning: a day's plan, a request and the time go in; an offer or a refusal comes out.

Every time here is a minute of the service day (see `Site.minute`).
"""
