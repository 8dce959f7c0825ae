"""`ridebot demo`: the real bot on a throwaway database, behind the stand-in and its page."""

import asyncio
import errno
import tempfile
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime, timedelta
from pathlib import Path

from bot.app import App
from bot.demo.drivers import FIX_EVERY, Drivers
from bot.demo.webpage import DemoControls, Pane, WebPage
from bot.sandbox.server import Server, find_free_address, serve
from bot.sandbox.telegram import Chat, Telegram
from bot.views.browser import make_sign_in_link
from core.booking import bookings, quotes
from core.booking.trip_request import TripRequest
from core.dispatch import members
from core.dispatch.current_site import find_current_site
from core.dispatch.signing_in import issue_link
from core.errors import InputError
from core.office.company import Company, real_time
from core.office.messages import bring_up_to_date
from core.office.office import Office
from core.office.plans import load_plan
from core.planning.schedule.plan import Plan
from core.site.clock import instant_of
from core.site.config import Site
from core.site.config import Telegram as Settings
from core.site.reading import load_site
from storage.schema import migrate
from storage.tables import Person, Posting

TOKEN = "1000:sandbox-token"
SAMPLE = Path(__file__).with_name("company.toml")
ADMIN = 100, "Maryam Karimi", "en"
EMPLOYEES = [(101, "Ali Rezaei", "en"), (102, "Sara Ahmadi", "en"), (103, "نرگس موسوی", "fa")]
NEWCOMER = 104, "Omid Farahani", "en"
DRIVERS = [(201, "Reza Hosseini", "en"), (202, "Hamid Moradi", "en"), (203, "کاوه نوری", "fa")]
# Who, minutes from the start, origin and destination by their place in the config, people, dwell
RIDES = [(102, 30, 0, 1, 2, 45), (103, 60, 1, 3, 1, None), (102, 240, 2, 0, 6, None), (103, 360, 3, 4, 3, 60)]


class DemoClock:
    """Starts on a working morning, runs in real time, and can be moved forward."""

    def __init__(self, site: Site) -> None:
        days = (site.day_of(real_time()) + timedelta(days=n) for n in range(800))
        day = next(day for day in days if site.service.serves(day))
        opens, closes = site.calendar.hours(day)
        self._ahead = instant_of(min(opens + 55, closes)) - real_time()

    def __call__(self) -> datetime:
        return real_time() + self._ahead

    def advance(self, step: timedelta) -> None:
        self._ahead += step


async def run_demo(config: Path | None, port: int) -> None:
    async with demo(config, port) as server:
        print(f"The demo is at {server.url} (nothing is kept; Ctrl-C stops it).", flush=True)
        await asyncio.Event().wait()


async def run_stand_in(config: Path | None, port: int) -> None:
    """Serve only the stand-in, on the real clock, for a `ridebot run` of one's own."""
    telegram = Telegram(TOKEN, real_time)
    people = {"Employee": EMPLOYEES, "Driver": DRIVERS, "Admin": [ADMIN]}
    panes = [Pane(title, [telegram.user(*person).id for person in some]) for title, some in people.items()]
    server = await _serve(telegram, port, DemoControls(panes, _load(config), None))
    try:
        print(f"The stand-in for Telegram is at {server.url} (Ctrl-C stops it).")
        print(f'In a new folder, write a config.toml with these lines:\n[telegram]\napi_url = "{server.url}"')
        print(f"Then start the bot there: RIDEBOT_TOKEN={TOKEN} ridebot run", flush=True)
        await asyncio.Event().wait()
    finally:
        await server.close()


@asynccontextmanager
async def demo(config: Path | None, port: int) -> AsyncIterator[Server]:
    site = _load(config)
    clock = DemoClock(site)
    telegram = Telegram(TOKEN, clock)
    admin, newcomer = telegram.user(*ADMIN), telegram.user(*NEWCOMER)
    employees = [telegram.user(*person) for person in EMPLOYEES]
    drivers = [telegram.user(*person) for person in DRIVERS[: len(site.vehicles)]]

    jumps = AsyncExitStack()  # one that is under way must stop before the bot does, as must the fixes

    def advance(minutes: int) -> asyncio.Task[None]:
        jump = asyncio.create_task(_pass_time(minutes, clock, app, telegram, phones))
        jumps.callback(jump.cancel)
        return jump

    async def make_link(person: int) -> str:
        issued = await app.desk.run(lambda office: issue_link(office, office.find(Person, person), person))
        return make_sign_in_link(company.site.telegram, issued.secret)

    def read_plan() -> Plan:
        with company.snapshot() as office:
            return load_plan(office)

    panes = [
        Pane("Employee", [chat.id for chat in (*employees, newcomer)]),
        Pane("Driver", [chat.id for chat in drivers]),
        Pane("Admin", [admin.id]),
    ]
    vehicles = dict(zip(drivers, site.fleet, strict=False))
    phones = Drivers(vehicles, site, clock, read_plan)
    controls = DemoControls(panes, site, advance, make_link, phones)
    server = await _serve(telegram, port, controls)
    async with AsyncExitStack() as stack:
        stack.push_async_callback(server.close)
        with tempfile.TemporaryDirectory(prefix="ridebot-demo-") as folder:
            company = Company(_point_at_stand_in(site, server.url, Path(folder)), clock)
            migrate(company.site.database)
            for chat in (admin, *employees, *drivers):
                chat.started = True
            with company.office() as office:
                _populate(office, employees, vehicles)
            app = App(company, TOKEN, start_url=f"{server.url}/?start=")
            async with app.running(), jumps:
                jumps.callback(asyncio.create_task(phones.keep_sending()).cancel)
                for chat in (employees[0], newcomer):
                    chat.send("/start")
                for chat in employees[1:]:
                    chat.send("/rides")
                admin.send("/fleet")
                await settled(app, telegram)
                yield server


def _load(config: Path | None) -> Site:
    """Load the sample, or else that config's site as it now stands."""
    site = find_current_site(load_site(config))[0] if config else load_site(SAMPLE)
    if not site.is_set_up:
        raise InputError(
            f"{config}: the site has no places or no cars yet; set it up, or leave --config out."
        )
    return site


async def _pass_time(minutes: int, clock: DemoClock, app: App, telegram: Telegram, phones: Drivers) -> None:
    """Move the clock on minute by minute, so that nothing that falls due is skipped as stale."""
    for _ in range(minutes):
        for _ in range(timedelta(minutes=1) // FIX_EVERY):
            clock.advance(FIX_EVERY)
            if phones.cars:
                phones.send_fixes()
                await settled(app, telegram)
        await app.sweep()
        await settled(app, telegram)


async def settled(app: App, telegram: Telegram) -> None:
    """Wait until the bot has nothing left to receive, handle or send."""
    while telegram.pending or not await app.is_idle():
        app.hurry()
        await asyncio.sleep(0.005)


async def _serve(telegram: Telegram, port: int, controls: DemoControls) -> Server:
    try:
        return await serve(telegram, port, WebPage(telegram, controls).add_to)
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(
            f"Cannot serve the demo on port {port}: {cause}. Choose another with --port."
        ) from None


def _point_at_stand_in(site: Site, url: str, folder: Path) -> Site:
    telegram = Settings(
        admins=(ADMIN[0],),
        api_url=url,
        listen=find_free_address(),
        messages_per_second=1000,
        chat_messages_per_second=1000,
    )
    return site.changed(telegram=telegram, database=f"sqlite:///{folder / 'demo.db'}")


def _populate(office: Office, employees: list[Chat], vehicles: dict[Chat, str]) -> None:
    site = office.site
    for chat in (*employees, *vehicles):
        office.add(
            Person(
                id=chat.id,
                name=chat.name,
                telegram_language=chat.language,
                member=True,
            )
        )
        members.choose_language(office, office.find(Person, chat.id), None)  # for the command menu
    office.session.add_all(Posting(person_id=chat.id, vehicle=vehicle) for chat, vehicle in vehicles.items())
    bring_up_to_date(office)
    start = office.now.replace(second=0, microsecond=0) + timedelta(minutes=5)
    stations = site.station_names
    for user, minutes, origin, destination, passengers, dwell in RIDES:
        route = stations[origin % len(stations)], stations[destination % len(stations)]
        request = TripRequest(
            *route, min(passengers, site.limits.party), start + timedelta(minutes=minutes), dwell
        )
        person = office.find(Person, user)
        if (
            request.fits(site)
            and quotes.count_bookings_left(office, person) > 0
            and isinstance(quote := quotes.quote(office, person, request), quotes.Quote)
        ):
            bookings.confirm(office, person, request, quote.terms)
