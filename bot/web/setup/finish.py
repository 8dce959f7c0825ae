"""The last step: the admin's own link to Telegram, and the address that the staff need."""

import segno
from aiohttp import web
from markupsafe import Markup

from bot.views.browser import LINK_PAYLOAD
from bot.web.setup.frame import open_frame
from core.dispatch import signing_in, staff
from core.site.description import list_entries

routes = web.RouteTableDef()


@routes.get("/setup/finish")
async def show_finish(request: web.Request) -> web.Response:
    frame = await open_frame(request)
    visitor, link, until = frame.visitor, None, None
    bot = (name := visitor.services.health.bot_name) and f"https://t.me/{name}"
    if bot and not visitor.person.telegram_id:
        issued = await visitor.change(
            lambda office, admin: signing_in.issue_telegram_link(office, admin, admin.id)
        )
        link, until = f"{bot}?start={LINK_PAYLOAD}{issued.secret}", issued.expires_at
    return frame.show(
        "finish.html",
        "finish",
        places=len(list_entries(frame.site, "stations")),
        cars=len(list_entries(frame.site, "vehicles")),
        people=await visitor.read(lambda office, _: staff.count_listed(office)),
        bot=bot,
        link=link,
        until=until,
        code=link and Markup(segno.make(link).svg_inline(scale=4, light="#fff")),
    )
