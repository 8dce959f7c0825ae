"""What the set-up pages share: who is looking at which version, the tabs, and the way to a preview."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from aiohttp import web

from bot.views.office.site_fields import say
from bot.views.voice import Voice
from bot.web.pages import redirect, show_page
from bot.web.visitors import Visitor, guess_voice, identify
from core.dispatch import site_changes
from core.errors import InputError
from core.importing.change import Change
from core.office.previews import Preview
from core.office.roles import Role
from core.site.description import Description
from core.text import clean
from storage.tables import Person

LARGEST_FORM = 256_000  # bytes. It holds the roads from one of 200 places
FIRST_STEPS = "general", "hours", "spreadsheets", "finish"  # of a new site. Its lists can also be typed


def name_tabs(t: Voice) -> dict[str, str]:
    return {
        "general": t("Language and time zone"),
        "hours": t("Days and hours"),
        "spreadsheets": t("Spreadsheets"),
        "places": t("Places"),
        "roads": t("Travel times"),
        "cars": t("Cars"),
        "people": t("Staff"),
        "rules": t("Rules"),
        "finish": t("Telegram"),
    }


@dataclass(frozen=True)
class Frame:
    """`site` is the `version` that a posted `form` was opened on, or else the latest."""

    request: web.Request
    visitor: Visitor
    t: Voice
    form: Mapping[str, str]
    version: int
    site: Description

    @property
    def is_new(self) -> bool:
        """Tell whether nobody can ride yet."""
        return not self.visitor.t.site.is_set_up

    @property
    def is_untouched(self) -> bool:
        return self.is_new and self.site["general/timezone"] == "UTC" and "general/language" not in self.site

    def show(
        self, template: str, tab: str, error: InputError | None = None, status: int = 200, **values: Any
    ) -> web.Response:
        return show_page(
            self.request,
            f"setup/{template}",
            self.t,
            400 if error else status,
            frame=self,
            tab=tab,
            tabs=name_tabs(self.t),
            problems=[say(self.t, problem) for problem in error.problems] if error else [],
            **values,
        )

    def go_on(self, tab: str) -> web.Response:
        """Leave a tab whose change is made. A site that was new goes on to its next step."""
        is_ready = self.visitor.services.site.is_set_up
        if self.is_new and (is_ready if tab == "spreadsheets" else tab in FIRST_STEPS[:2]):
            tab = FIRST_STEPS[FIRST_STEPS.index(tab) + 1]
        return redirect(self.request, f"setup/{tab}?saved")

    async def propose(self, change: Change, tab: str) -> web.Response:
        """Lead to the change's preview, or raise InputError. A new site's forms have no rides to warn of."""
        await asyncio.to_thread(site_changes.add_routes, self.t.site.osrm_url, self.site, change)

        preview = await self.preview(change)
        effect = preview.effect
        needs_a_look = change.account or effect.questions or effect.overwritten or effect.staff.removed
        if not needs_a_look and not effect:
            return self.go_on(tab)
        if not needs_a_look and self.is_new and not effect.staff.changed:
            await self.visitor.change(
                lambda office, admin: site_changes.apply(office, admin, change, preview.digest)
            )
            return self.go_on(tab)
        number = await self.visitor.change(lambda office, admin: site_changes.keep(office, admin, change))
        return redirect(self.request, f"setup/changes/{number}?tab={tab}")

    async def preview(self, change: Change) -> Preview[site_changes.Effect]:
        def rehearse() -> Preview[site_changes.Effect]:
            with self.visitor.services.desk.company.rehearsal() as office:
                return site_changes.preview(office, office.find(Person, self.visitor.person.id), change)

        return await asyncio.to_thread(rehearse)


async def open_frame(request: web.Request, reads_form: bool = True) -> Frame:
    visitor = await identify(request, Role.ADMIN)
    form = await _read_form(request) if reads_form and request.method == "POST" else {}
    number = read_number(form.get("version", ""))
    version = await visitor.read(lambda office, admin: site_changes.read_site(office, admin, number))
    frame = Frame(request, visitor, visitor.t, form, version.id, version.site)
    return replace(frame, t=guess_voice(request)) if frame.is_untouched else frame


async def _read_form(request: web.Request) -> dict[str, str]:
    """Read the posted form. Several values of one name, as from check boxes, are joined by commas."""
    try:
        posted = await request.clone(client_max_size=LARGEST_FORM).post()
    except (ValueError, LookupError):
        raise web.HTTPBadRequest from None
    return {
        name: clean(",".join(v for v in posted.getall(name) if isinstance(v, str))) for name in set(posted)
    }


def read_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) <= 10 and int(text) < 2**31 else None
