"""`ridebot login`."""

from typing import Annotated

import typer

from bot.cli.options import ConfigOption
from core.errors import InputError


def login(
    name: Annotated[
        str | None, typer.Argument(help="A member's name or id. Without it, the first admin.")
    ] = None,
    config: ConfigOption = None,
) -> None:
    """Print a link that signs somebody in to the browser. It works once, for 15 minutes."""
    from bot.cli.company import database_errors, open_company, read_config, require_database
    from bot.views.browser import make_sign_in_link
    from core.dispatch import members, signing_in

    config, site, _ = read_config(config)
    if not site.telegram.listen:
        raise InputError(f'{config}: the pages are off. Add listen = "127.0.0.1:8080" under [telegram].')
    require_database(config, site)
    with database_errors(config, site), open_company(site).office() as office:
        found = members.list_members_called(office, name) if name else [members.find_first_admin(office)]
        if not found:
            raise InputError(f'No member is called "{name}". /people lists them.')
        if len(found) > 1:
            choices = (f"  {person.id}  {person.name}" for person in found[:20])
            raise InputError(
                f'Several members match "{name}". Give a whole name, or one of these ids:', *choices
            )
        issued = signing_in.issue_link(office, found[0], found[0].id)
    print(make_sign_in_link(site.telegram, issued.secret))
