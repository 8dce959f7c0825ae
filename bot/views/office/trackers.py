"""A vehicle's tracker, and its secret."""

from urllib.parse import urljoin

from markupsafe import Markup

from bot.views.buttons import Action, button
from bot.views.office.disruptions import back
from bot.views.screen import Screen, bold
from bot.views.voice import Voice
from core.site.config import Telegram

PATH = "/osmand"


def address(settings: Telegram) -> str:
    """Return the URL to which trackers report. Behind a proxy, it lies beside the board's."""
    return urljoin(settings.board_url, PATH[1:]) if settings.board_url else f"http://{settings.listen}{PATH}"


def tracker(t: Voice, vehicle: str, has_secret: bool) -> Screen:
    lines = [
        bold(t("The tracker of {vehicle}", vehicle=vehicle)),
        t("A GPS tracker or a tracking app can send this car's position, by the OsmAnd protocol."),
        None
        if t.site.positions
        else t("⚠️ No station has a position in the config, so it would be of no use yet."),
    ]
    if not t.site.telegram.listen:
        off = t(
            "For that, set <code>listen</code> under <code>[telegram]</code> in the config, and restart me."
        )
        return Screen([*lines, off], [back(t, vehicle)])
    if not has_secret:
        return Screen(
            lines, [[button(t("Make a secret for it"), Action.RENEW_TRACKER, vehicle)], back(t, vehicle)]
        )
    rows = [
        [button(t("Replace the secret"), Action.RENEW_TRACKER, vehicle)],
        [button(t("Disconnect it"), Action.END_TRACKER, vehicle)],
    ]
    return Screen(
        [*lines, t("It has a secret. If you replace that, the old one stops working at once.")],
        [*rows, back(t, vehicle)],
    )


def new_secret(t: Voice, vehicle: str, secret: str) -> Screen:
    code = Markup("<code>{}</code>").format
    lines = [
        bold(t("The tracker of {vehicle}", vehicle=vehicle)),
        t("The server's address:"),
        code(address(t.site.telegram)),
        t("The device's id, which is its secret:"),
        code(secret),
        "",
        t("Put both into the tracker now. I keep no copy, and cannot show the secret again."),
    ]
    return Screen(lines, [back(t, vehicle)])
