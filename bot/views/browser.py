"""The way from the chat to a browser, and from a browser to Telegram."""

from datetime import date

from markupsafe import Markup

from bot.views.buttons import Action, button
from bot.views.screen import Screen, bold
from bot.views.voice import Voice
from core.dispatch.signing_in import Issued
from core.site.config import Telegram
from storage.tables import Person

LINK_PAYLOAD = "link-"  # and then the secret


def make_sign_in_link(settings: Telegram, secret: str) -> str:
    return f"{settings.address}/login/{secret}"


def own_link(t: Voice, person: Person, issued: Issued) -> Screen:
    lines = [
        bold(t("Use me in a browser")),
        link := make_sign_in_link(t.site.telegram, issued.secret),
        "",
        t(
            "It works once, until {time}. Keep it to yourself: whoever opens it acts as you.",
            time=t.time(issued.expires_at),
        ),
    ]
    rows = [
        [button(t("Connect my Telegram"), Action.CONNECT_TELEGRAM, person.id)]
        if not person.telegram_id
        else [],
        [button(t("Sign out of every browser"), Action.SIGN_OUT, person.id)] if person.signed_in else [],
    ]
    return Screen(lines, rows, qr=link if person.signed_in else None)  # for a further device


def link_for(t: Voice, person: Person, issued: Issued) -> Screen:
    lines = [
        bold(t("A sign-in link for {name}", name=person.name)),
        link := make_sign_in_link(t.site.telegram, issued.secret),
        "",
        t(
            "Let them scan the code, or send them the link. It works once, until {time}.",
            time=t.time(issued.expires_at),
        ),
    ]
    return Screen(lines, qr=link)


def telegram_link(t: Voice, person: Person, issued: Issued, bot_name: str) -> Screen:
    lines = [
        bold(t("Connect Telegram for {name}", name=person.name)),
        link := f"https://t.me/{bot_name}?start={LINK_PAYLOAD}{issued.secret}",
        "",
        t(
            "Open it in their own Telegram, and tap Start. It works once, until {time}.",
            time=t.time(issued.expires_at),
        ),
    ]
    return Screen(lines, qr=link)


def cannot_connect(t: Voice) -> Screen:
    return Screen(
        [t("This Telegram account already belongs to a member. Ask {office} to remove one of the two.")]
    )


def telegram_is_down(t: Voice) -> Screen:
    return Screen([t("I cannot reach Telegram just now, so I cannot make that link. Try again later.")])


def signed_out(t: Voice) -> Screen:
    return Screen([t("You are signed out of every browser.")])


def not_a_phone(t: Voice) -> Screen:
    return Screen([t("That is not a phone number. Send /phone to try again.")])


def switched_off(t: Voice) -> Screen:
    return Screen(
        [
            t("The pages are off. To turn them on, add this to the config, and restart me:"),
            Markup('<code>[telegram]</code>\n<code>listen = "127.0.0.1:8080"</code>'),
            t("Where a proxy stands in front, <code>web_url</code> names their public address."),
        ]
    )


def account_failed(t: Voice, first: date, last: date) -> Screen:
    settings = t.site.telegram
    lines: list[str] = [t("I could not upload the workbook to Telegram. The line may be too slow for it.")]
    if settings.listen:
        lines += [
            t("Sign in with /web, and download it here:"),
            f"{settings.address}/desk/account?first={first}&last={last}",
        ]
    else:
        lines += [t("Ask whoever runs the bot for <code>ridebot account</code>.")]
    return Screen(lines)
