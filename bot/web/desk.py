"""The dispatcher's desk: the board, with the conversation beside it."""

from datetime import date

from aiohttp import web
from markupsafe import Markup

from bot.views.buttons import Action, encode_tap, encoded
from bot.views.driver.sheet import day_sheet
from bot.views.office.account import account_file
from bot.views.office.day_bookings import hindrance
from bot.web.board.cache import BOARDS
from bot.web.board.routes import read_day, send_board
from bot.web.conversation import describe_visitor, send_file
from bot.web.pages import show_page
from bot.web.visitors import identify
from core.dispatch.account_period import MOST_DAYS
from core.dispatch.board.reading import day_shown
from core.dispatch.board.sheets import list_sheets
from core.dispatch.overruling import list_takers
from core.office.office import Office
from core.office.roles import Role
from storage.tables import Person

routes = web.RouteTableDef()


@routes.get("/desk")
async def show_desk(request: web.Request) -> web.Response:
    visitor = await identify(request, Role.ADMIN)
    board = await request.app[BOARDS].draw(visitor.t.language, read_day(request), must_be_fresh=True)
    return show_page(request, "desk.html", visitor.t, board=board, **describe_visitor(visitor))


@routes.get("/desk/board")
async def update_board(request: web.Request) -> web.Response:
    return await send_board(request, (await identify(request, Role.ADMIN)).t.language)


@routes.get(r"/desk/takers/{ride:[0-9]{1,9}}")
async def find_takers(request: web.Request) -> web.Response:
    """For the job that begins with that ride: the tap that would give it to each car, and any hindrance."""
    visitor, ride = await identify(request, Role.ADMIN), int(request.match_info["ride"])
    job, cars = await visitor.read(lambda office, admin: list_takers(office, admin, ride))
    takers = {
        encoded(car): {
            "tap": encode_tap(Action.ASK_GIVE_JOB, job, car),
            "hindrance": hindered and Markup(hindrance(visitor.t, hindered, car)).unescape(),
        }
        for car, hindered in cars.items()
    }
    return web.json_response(takers)


@routes.get("/desk/sheets")
async def show_sheets(request: web.Request) -> web.Response:
    visitor = await identify(request, Role.ADMIN)
    t = visitor.t

    def word(office: Office, admin: Person) -> list[tuple[Person | None, list[Markup]]]:
        sheets = list_sheets(office, admin, day_shown(office, read_day(request)))
        screens = ((driver, day_sheet(t, sheet, office.minute, driver is None)) for driver, sheet in sheets)
        return [(driver, Markup(screen.html(t)).split("\n\n")) for driver, screen in screens]

    return show_page(request, "sheets.html", t, sheets=await visitor.read(word))


@routes.get("/desk/account")
async def download_account(request: web.Request) -> web.Response:
    visitor = await identify(request, Role.ADMIN)
    first, last = (read_day(request, key) or date.min for key in ("first", "last"))
    if not (2000 <= first.year < 2200 and 0 <= (last - first).days < MOST_DAYS):
        raise web.HTTPBadRequest(text="Give a first and a last date, at most a year apart.")
    return await send_file(visitor, account_file(visitor.t, first, last))
