from datetime import timedelta

from bot.answers import Answers
from core.office import drafts
from core.office.housekeeping import prune
from storage import inbox, outbox
from storage.tables import Invite
from tests.core.offices import ALI, person, request
from tests.storage.contents import contents


def test_each_kind_of_row_is_kept_for_as_long_as_it_can_matter(firm):
    firm.book(ALI, request("AB", "09:00"))
    with firm.office() as office:
        drafts.begin(office, person(office, ALI), "ride", Answers())
        office.first_time("something")
        office.add(Invite(token="made-up", expires_at=office.now + timedelta(days=7)))
        outbox.record(office.session, ALI, 1, "ride:1", office.now)
        for number in (1, 2):
            inbox.keep(office.session, number, None, ALI, "{}", office.now)
        inbox.close(office.session, inbox.oldest(office.session))
    start, before = firm.now, contents(firm.url)

    def left_after(days):
        firm.now = start + timedelta(days=days)
        with firm.office() as office:
            prune(office)
        return contents(firm.url) | {"position": before["position"]}

    assert left_after(2) == before
    waiting = [row for row in before["inbox"] if not row["handled"]]
    config = [row for row in before["mark"] if row["key"].startswith("config:")]  # or a restart is a change
    after_four_days = before | {"draft": [], "mark": config, "inbox": waiting}
    assert left_after(4) == after_four_days
    assert left_after(16) == after_four_days | {"invite": []}
    assert left_after(400) == after_four_days | {"invite": [], "card": []}
