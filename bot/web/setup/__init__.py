"""The set-up pages. Each form makes a change, which is previewed and applied like a spreadsheet's."""

from bot.web.setup import changes, entries, finish, people, roads, settings, spreadsheets

routes = [
    route
    for part in (changes, entries, finish, people, roads, settings, spreadsheets)
    for route in part.routes
]
