"""`ridebot run` and `ridebot demo`."""

import os
import re
import signal
from collections.abc import Coroutine
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bot.cli.options import ConfigOption
from core.errors import InputError

if TYPE_CHECKING:
    from core.office.company import Company
    from core.office.office import Office


def run(
    config: ConfigOption = None,
    cancel_unplaceable: Annotated[
        bool,
        typer.Option(
            "--cancel-unplaceable",
            help="Cancel the bookings that a changed config leaves no room for, and tell their riders.",
        ),
    ] = False,
    drop_webhook: Annotated[
        bool, typer.Option("--drop-webhook", help="Remove the bot's webhook, and poll from here.")
    ] = False,
) -> None:
    """Run the bot, with the token in RIDEBOT_TOKEN. With no config, it prints a link to the set-up."""
    import asyncio

    from bot.app import App, tune_garbage_collector
    from bot.cli.company import (
        database_errors,
        describe_effects,
        find_backup_folder,
        open_company,
        read_config,
    )
    from bot.transport.trouble import log, start_logging
    from core.dispatch.reconcile import reconcile
    from core.site.questions import list_questions
    from storage.database import StorageError

    config, site, _ = read_config(config)
    token = _read_secret("RIDEBOT_TOKEN", r"[\w:-]+", "the token that @BotFather gave you")
    fix = "16 to 256 random letters and digits, since telegram.webhook_url is set"
    webhook_secret = (
        _read_secret("RIDEBOT_WEBHOOK_SECRET", r"[\w-]{1,256}", fix) if site.telegram.webhook_url else ""
    )
    start_logging(token)

    async def serve() -> None:
        async with App(
            company, token, webhook_secret, drop_webhook, find_backup_folder(config, site)
        ).running():
            if link:
                print(
                    "To set the bot up, open this link within 15 minutes. `ridebot login` prints another.",
                    link,
                    sep="\n",
                    flush=True,
                )
            tune_garbage_collector()
            await asyncio.Event().wait()

    with database_errors(config, site):
        company = open_company(site)
        with company.office() as office:
            found = reconcile(office)
            if found.lost and not cancel_unplaceable:
                fix = (
                    f"{config}: undo the change, "
                    "or pass --cancel-unplaceable to cancel those and tell their riders."
                )
                raise InputError(*describe_effects(office.site, found), fix)
            link = _make_first_link(office)
        for line in (
            *describe_effects(company.site, found),
            *_ask_routing_server(company),
            *list_questions(company.site)[:10],
        ):
            log.info("%s", line)
        try:
            _run_until_stopped(serve())
        except (InputError, StorageError):
            raise
        except Exception:
            log.exception("Stopped by an error")  # the log hides the token; a bare traceback would not
            raise typer.Exit(1) from None


def _make_first_link(office: "Office") -> str | None:
    """Make a sign-in link for a site that is not set up, or that has no admin who could act."""
    from bot.views.browser import make_sign_in_link
    from core.dispatch import members, signing_in
    from core.office.roles import list_admins, read_people

    settings = office.site.telegram
    can_act = settings.admins or any(
        one.telegram_id or one.signed_in for one in read_people(office, list_admins(office)).values()
    )
    if not settings.listen or (office.site.is_set_up and can_act):
        return None
    admin = members.find_first_admin(office)
    return make_sign_in_link(settings, signing_in.issue_link(office, admin, admin.id).secret)


def _ask_routing_server(company: "Company") -> list[str]:
    """Take the routing server's times for the roads that still lack one. Return what to tell of that."""
    from core.dispatch import site_changes
    from core.importing.change import Change
    from core.office.audit import SERVER

    with company.snapshot() as office:
        site = site_changes.read_site(office, SERVER).site
    site_changes.add_routes(company.config.osrm_url, site, change := Change())
    if change.edits:
        with company.office() as office:
            site_changes.apply(office, SERVER, change, site_changes.preview(office, SERVER, change).digest)
    return change.account


def demo(
    config: Annotated[
        Path | None,
        typer.Option("--config", help="Try your own stations and vehicles. Its database is only read."),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8765,
    no_bot: Annotated[
        bool,
        typer.Option("--no-bot", help="Serve only the stand-in for Telegram, to rehearse `ridebot run`."),
    ] = False,
) -> None:
    """Try the bot in your browser, with no token and no network."""
    from bot.demo.demo import TOKEN, run_demo, run_stand_in
    from bot.transport.trouble import start_logging

    start_logging(TOKEN)
    _run_until_stopped((run_stand_in if no_bot else run_demo)(config, port))


def _read_secret(name: str, form: str, fix: str) -> str:
    value = os.environ.get(name, "").strip()
    if not re.fullmatch(form, value, re.ASCII):
        raise InputError(f"{name} is {'malformed' if value else 'not set'}. Set it to {fix}.")
    return value


def _run_until_stopped(work: Coroutine[Any, Any, None]) -> None:
    """Run the work until Ctrl-C or SIGTERM, which both stop it in good order."""
    import asyncio

    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it in background jobs
    with suppress(KeyboardInterrupt):
        asyncio.run(work)
