"""Who is asking. The cookie and the role are looked up at every request, so losing either counts at once."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import urlsplit

from aiohttp import web

from bot.views import problems
from bot.views.voice import Voice
from bot.web.services import SERVICES, Result, Services
from core.dispatch import signing_in
from core.dispatch.signing_in import Purpose
from core.errors import Denial, Denied
from core.office.office import Office
from core.office.roles import Role, find_roles, require
from storage.database import StorageError
from storage.tables import Person

COOKIE = "ridebot"
COOKIE_SECONDS = 365 * 24 * 3600  # for the browser. We end it sooner if it is not used
REQUESTS_A_MINUTE = 1200  # of one person, whose every open page asks each few seconds
STRANGERS_A_MINUTE = 60  # from one address


class Refused(Exception):
    """The request ends here, with a notice."""

    def __init__(self, t: Voice, status: int, text: str) -> None:
        super().__init__(status)
        self.t, self.status, self.text = t, status, text


@dataclass(frozen=True)
class Visitor:
    """`person` is as they stood when the request came."""

    services: Services
    cookie: str
    person: Person
    roles: set[Role]
    needs: Role
    t: Voice

    async def read(self, work: Callable[[Office, Person], Result]) -> Result:
        """Run the work on a snapshot."""
        return await self.services.read(lambda office: work(office, self._find(office)))

    async def change(self, work: Callable[[Office, Person], Result]) -> Result:
        """Run the work in a transaction, with this person as its actor."""

        def act(office: Office) -> Result:
            office.actor = self.person.id
            return work(office, self._find(office))

        await self.services.begin_day()
        return await self.services.desk.run(act)

    def _find(self, office: Office) -> Person:
        person = office.find(Person, self.person.id)
        require(self.needs in find_roles(office, person))
        return person


async def identify(request: web.Request, needs: Role = Role.EMPLOYEE) -> Visitor:
    """Return whoever is signed in, or refuse the request."""
    services, cookie = request.app[SERVICES], request.cookies.get(COOKIE, "")

    def find(office: Office) -> tuple[Visitor, bool] | None:
        if not (person := signing_in.find_holder(office, cookie, Purpose.COOKIE)):
            return None
        t = Voice(office.site, person.chosen_language, person.telegram_language)
        visitor = Visitor(services, cookie, person, find_roles(office, person), needs, t)
        return visitor, signing_in.is_use_worth_noting(office, cookie)

    found = await services.read(find) if cookie else None
    if not found:
        t = guess_voice(request)
        text = t(
            "You are not signed in. Send /web to the bot in Telegram, or ask {office} for a sign-in link."
        )
        raise refuse_stranger(request, text)
    visitor, is_worth_noting = found
    if not services.rates.allows(visitor.person.id, REQUESTS_A_MINUTE):
        raise Refused(visitor.t, HTTPStatus.TOO_MANY_REQUESTS, problems.too_fast(visitor.t))
    if needs not in visitor.roles:
        raise Refused(visitor.t, HTTPStatus.FORBIDDEN, problems.denial(visitor.t, Denied(Denial.NOT_ALLOWED)))
    if is_worth_noting:
        with suppress(StorageError):  # a database that cannot be written can still be read
            await services.desk.run(lambda office: signing_in.note_use(office, cookie))
    return visitor


def refuse_stranger(request: web.Request, text: str) -> Refused:
    """Only failures count against an address, since behind a proxy everybody has the same one."""
    t = guess_voice(request)
    if request.app[SERVICES].rates.allows(request.remote, STRANGERS_A_MINUTE):
        return Refused(t, HTTPStatus.FORBIDDEN, text)
    return Refused(t, HTTPStatus.TOO_MANY_REQUESTS, problems.too_fast(t))


def guess_voice(request: web.Request) -> Voice:
    """Speak the browser's first language, if we can, to somebody who is not known."""
    return Voice(request.app[SERVICES].site, request.headers.get("Accept-Language", "")[:2])


def set_cookie(request: web.Request, response: web.StreamResponse, cookie: str) -> None:
    """Give the browser its cookie. An empty one takes it away."""
    public = urlsplit(request.app[SERVICES].site.telegram.address)
    response.set_cookie(
        COOKIE,
        cookie,
        max_age=COOKIE_SECONDS if cookie else 0,
        path=public.path or "/",
        secure=public.scheme == "https",
        httponly=True,
        samesite="Lax",  # not Strict, or a link in a chat would open signed out
    )
