"""The site changes while the bot runs, by a form, a spreadsheet or the config."""

import pytest
from sqlmodel import select

from core.dispatch import leaving, members, site_changes, staff
from core.dispatch.reconcile import reconcile
from core.dispatch.staff import Admission
from core.errors import InputError
from core.office.audit import Act, list_acts
from core.office.commit import BrokenPlan
from core.office.company import Company
from core.office.previews import StalePreview
from core.office.rides import Status
from core.office.roles import Role, find_roles, list_driven_vehicles
from core.planning.actions import disruptions
from core.site.config import Site
from storage.tables import Person, StaffRow, Undo
from tests.core.dispatch.test_reconcile import CARS, ride, status
from tests.core.offices import ALI, BEA, CEM, DRIVER, at, person, request
from tests.core.sites import ADMIN, ROADS, car, minute, tiny_site
from tests.core.spreadsheets import edit_site, read


@pytest.fixture
def firm(firm_of):
    firm = firm_of(tiny_site(*CARS))
    firm.book(ALI, request("AB", "09:00", 3, dwell=20))
    firm.book(BEA, request("CB", "18:00"))
    firm.notices()
    return firm


def described(firm):
    return firm.do(site_changes.read_site, ADMIN).site


def edit(firm, values):
    return edit_site(described(firm), values)


def apply(firm, change):
    return firm.do(site_changes.apply, ADMIN, change, firm.do(site_changes.preview, ADMIN, change).digest)


def restart(firm, site):
    firm.restart(site)
    with firm.office() as office:
        return reconcile(office)


def test_a_preview_names_the_rides_that_a_change_costs_and_changes_nothing(firm):
    before = described(firm)
    effect = firm.do(site_changes.preview, ADMIN, edit(firm, {"service/closes": "17:00"})).effect
    assert [lost.number for lost in effect.lost] == [2]
    assert (described(firm), status(firm, 2), firm.notices()) == (before, Status.BOOKED, [])
    assert firm.company.site.service.closes == 19 * 60


def test_a_rehearsal_sees_what_the_real_thing_does_while_somebody_else_holds_the_lock(firm):
    change = edit(firm, {"service/closes": "17:00", "vehicles/V1/seats": "2"})
    with firm.office(), firm.company.rehearsal() as office:
        rehearsed = site_changes.preview(office, person(office, ADMIN), change)
    assert (len(rehearsed.effect.lost), len(rehearsed.effect.replanned)) == (1, 1)
    assert firm.do(site_changes.apply, ADMIN, change, rehearsed.digest) == rehearsed.effect


def test_a_rehearsed_rename_knows_where_a_car_has_stood_for_days(firm_of):
    firm = firm_of(tiny_site(car("A"), car("A", seats=2), opens="00:00", closes="24:00"))
    firm.book(ALI, request("AC", "09:00", 4))
    firm.book(BEA, request("CB", "09:00", 4, days=4))
    firm.now = at("08:55", 4)
    change = edit(firm, {"vehicles/V2/name": "Van"})
    with firm.company.rehearsal() as office:
        assert site_changes.preview(office, person(office, ADMIN), change).effect.replanned == []


def test_a_job_that_a_faulty_planner_leaves_against_the_new_rules_is_not_stored(firm, monkeypatch):
    """Its time does not change, though a later job's does."""
    firm.book(CEM, request("AB", "11:00", 3))
    firm.book(CEM, request("BC", "12:00", 3))
    monkeypatch.setattr(disruptions, "_can_stay", lambda schedule, job, *_: job.rides[0].booking != 4)
    change = edit(firm, {"vehicles/V1/seats": "2"})
    with pytest.raises(BrokenPlan, match=f"minute {minute('11:00')}: more riders than seats"):
        apply(firm, change)


def test_a_change_is_logged_and_another_process_sees_it_at_once(firm):
    other = Company(firm.company.config, firm.company.clock)
    other.database = firm.database
    with other.office() as office:
        assert office.site.fleet["V1"].seats == 4
    apply(firm, edit(firm, {"vehicles/V1/seats": "2"}))
    with other.office() as office:
        assert office.site.fleet["V1"].seats == other.site.fleet["V1"].seats == 2
        assert [(act.kind, act.actor_id, act.subject) for act in list_acts(office)] == [
            (Act.CHANGE_SITE, ADMIN, "V1")
        ]
    assert ride(firm, 1)[0] == "V2 A-B 09:00"


def test_a_ride_booked_since_the_preview_is_not_cancelled_unseen(firm):
    change = edit(firm, {"service/closes": "17:00"})
    seen = firm.do(site_changes.preview, ADMIN, change).digest
    firm.book(CEM, request("AB", "18:00"))
    with pytest.raises(StalePreview):
        firm.do(site_changes.apply, ADMIN, change, seen)


def test_two_admins_who_edit_at_once_lose_nothing(firm):
    first = edit(firm, {"vehicles/V1/name": "Van", "vehicles/V2/seats": "5"})
    second, third = edit(firm, {"vehicles/V1/seats": "7"}), edit(firm, {"vehicles/V2/seats": "6"})
    seen = firm.do(site_changes.preview, ADMIN, third).digest
    apply(firm, first)
    assert apply(firm, second).overwritten == []
    assert firm.company.site.fleet["Van"].seats == 7
    with pytest.raises(StalePreview):
        firm.do(site_changes.apply, ADMIN, third, seen)
    assert firm.do(site_changes.preview, ADMIN, third).effect.overwritten == list(third.edits)


def test_what_another_admin_has_removed_cannot_be_edited(firm):
    late = edit(firm, {"vehicles/V2/seats": "6"})
    apply(firm, edit(firm, {"vehicles/V2/name": None}))
    with pytest.raises(InputError, match="removed this in the meantime"):
        apply(firm, late)


def test_a_rename_is_just_an_edit_even_when_two_swap_names(firm):
    assert ride(firm, 1) + ride(firm, 2) == ["V1 A-B 09:00", "V1 B-A 09:30", "V1 C-B 18:00"]
    names = {
        "stations/A/name": "B",
        "stations/B/name": "A",
        "vehicles/V1/name": "V2",
        "vehicles/V2/name": "V1",
    }
    effect = apply(firm, edit(firm, names))
    assert not effect.lost and not effect.replanned
    assert ride(firm, 1) + ride(firm, 2) == ["V2 B-A 09:00", "V2 A-B 09:30", "V2 C-A 18:00"]
    with firm.office() as office:
        assert list_driven_vehicles(office, person(office, DRIVER)) == ["V2"]


@pytest.mark.parametrize(
    ("values", "problem"),
    [
        ({"stations/A/name": "b"}, "already stands for"),
        ({"stations/A/name": None}, '"V1" would have no home'),
        ({"vehicles/V1/name": None, "vehicles/V2/name": None}, "needs two places and a car"),
    ],
)
def test_a_site_that_would_not_hold_together_is_refused(firm, values, problem):
    with pytest.raises(InputError, match=problem):
        apply(firm, edit(firm, values))


def test_a_restart_applies_what_changed_in_the_config_and_keeps_the_rest(firm):
    apply(firm, edit(firm, {"vehicles/V1/name": "Van", "service/opens": "06:00", "service/closes": "20:00"}))
    apply(firm, read("Car,Seats,Home\nBus,30,B", site=described(firm)))
    assert restart(firm, tiny_site(*CARS)).clashes == []
    found = restart(firm, tiny_site(car("A", seats=6), car("C"), closes="21:00", roads=ROADS | {"BC": 12}))
    site = firm.company.site
    assert [(v.name, v.seats) for v in site.vehicles] == [("Van", 6), ("V2", 4), ("Bus", 30)]
    assert (site.service.opens, site.service.closes, site.travel_minutes["C", "B"]) == (360, 1260, 12)
    assert found.clashes == [
        'service.closes: the config\'s "21:00" wins over "20:00", which was set elsewhere.'
    ]


def test_a_car_that_was_removed_elsewhere_stays_removed(firm):
    apply(firm, edit(firm, {"vehicles/V2/name": None}))
    found = restart(firm, tiny_site(car("A"), car("C", seats=9)))
    assert list(firm.company.site.fleet) == ["V1"]
    assert found.clashes == ['"V2" was removed elsewhere, which wins over the config\'s change.']


def test_a_config_cut_down_to_its_deployment_leaves_the_site_alone(firm):
    before = described(firm)
    restart(firm, Site.model_validate({"telegram": {"admins": [ADMIN]}}))
    assert described(firm) == before


STAFF = """Name,Staff no.,Department,Mobile,Car
Nima Rad,1,Sales,+989120000001,
Omid Kia,2,Transport,+989120000002,V2
Pari Sam,3,,+989120000003,
Pouya Sam,4,,+989120000003,
"""


def load(firm, text, removes=False):
    change = read(text, site=described(firm))
    change.removes = removes
    return apply(firm, change)


def share(firm, user_id, phone):
    with firm.office() as office:
        someone = members.recognise(office, user_id, "🌸", "en")
        return staff.share_phone(office, someone, f"+98912000000{phone}")


def know(firm, user_id):
    with firm.office() as office:
        found = members.recognise(office, user_id, "🌸", "en")
        return (
            found.name,
            found.department,
            list_driven_vehicles(office, found),
            Role.EMPLOYEE in find_roles(office, found),
        )


def test_importing_the_same_files_twice_changes_nothing(firm):
    for text in (
        STAFF,
        "Car,Seats,Driver,Phone\nBus,30,Mr Kia,+989120000002",
        "Name,Department\nAli,X\nAli,Y",
        ",A,B\nA,0,12\nB,14,0",
    ):
        assert load(firm, text)
        assert not load(firm, text)


def test_whoever_is_on_the_list_is_let_in_under_its_name(firm):
    load(firm, STAFF)
    assert [share(firm, 31, 1), share(firm, 32, 2), share(firm, 33, 9)] == [
        *[Admission.ADMITTED] * 2,
        Admission.NOT_LISTED,
    ]
    assert know(firm, 31) == ("Nima Rad", "Sales", [], True)
    assert know(firm, 32) == ("Omid Kia", "Transport", ["V2"], True)
    assert know(firm, 33) == ("🌸", None, [], False)


def test_a_number_that_is_shared_or_taken_goes_to_the_office(firm):
    assert load(firm, STAFF).staff.shared == 1
    share(firm, 31, 1)
    assert share(firm, 32, 3) is share(firm, 33, 1) is Admission.SENT_TO_THE_OFFICE
    rows = firm.do(staff.suggest_rows, ADMIN, 32)
    assert [row.name for row in rows] == ["Pari Sam", "Pouya Sam"]
    firm.do(staff.match, ADMIN, 32, rows[1].id)
    assert know(firm, 32) == ("Pouya Sam", None, [], True)


def test_a_member_whose_number_is_known_is_matched_by_the_import(firm):
    share(firm, ALI, 1)
    assert load(firm, STAFF).staff.matched == 1
    assert know(firm, ALI) == ("Nima Rad", "Sales", [], True)


def test_a_number_that_was_only_typed_matches_nobody(firm):
    firm.do(members.set_phone, ALI, "+989120000002")
    load(firm, STAFF)
    assert know(firm, ALI) == ("🌸", None, [], True)


def test_a_new_list_corrects_people_and_removes_leavers_only_when_asked(firm):
    load(firm, STAFF)
    share(firm, ALI, 1)
    share(firm, BEA, 2)
    newer = "Name,Staff no.,Department\nOmid Kiani,002,Stores\nPari Sam,3,\nPouya Sam,4,"
    assert [row.name for row in load(firm, newer).staff.unlisted] == ["Nima Rad"]
    assert (know(firm, ALI)[3], know(firm, BEA)[:3]) == (True, ("Omid Kiani", "Stores", ["V2"]))
    gone = load(firm, newer, removes=True).staff
    assert (gone.leaving, gone.rides, status(firm, 1)) == ([ALI], 1, Status.CANCELLED)
    assert share(firm, ALI, 1) is Admission.NOT_LISTED


def test_whoever_the_office_removes_cannot_come_back_by_the_list(firm):
    load(firm, STAFF)
    share(firm, 31, 1)
    firm.do(leaving.remove, ADMIN, 31, firm.do(leaving.preview_removal, ADMIN, 31).digest)
    assert share(firm, 31, 1) is Admission.NOT_LISTED


def test_a_corrected_name_outlasts_telegram_s_and_the_same_list(firm):
    load(firm, STAFF)
    share(firm, 31, 1)
    firm.do(members.rename_person, ADMIN, 31, "Dr Rad")
    load(firm, STAFF.replace("Sales", "Export"))
    with firm.office() as office:
        assert office.find(Person, 31).department == "Export"
    assert know(firm, 31)[0] == "Dr Rad"


def list_rows(firm):
    with firm.office() as office:
        rows = office.session.exec(select(StaffRow).order_by(StaffRow.id))
        return [(row.name, row.phone and row.phone[-1], row.vehicle) for row in rows]


def test_a_car_can_be_removed_while_the_staff_list_still_names_it(firm):
    load(firm, STAFF)
    share(firm, 32, 2)
    change = read("Car,Seats\nV1,4", STAFF, site=described(firm))
    change.removes = True
    assert apply(firm, change).without_vehicle == ["Omid Kia"]
    assert know(firm, 32) == ("Omid Kia", "Transport", [], True)


def test_a_driver_who_was_replaced_in_the_list_of_cars_cannot_take_the_car_back(firm):
    load(firm, "Car,Seats,Driver,Phone\nV2,4,Old,+989120000001")
    load(firm, "Car,Seats,Driver,Phone\nV2,4,New,+989120000002")
    share(firm, 32, 2)
    share(firm, 31, 1)
    assert (know(firm, 31)[2], know(firm, 32)[2]) == ([], ["V2"])
    load(firm, "Car,Seats,Driver,Phone\nV2,4,Old,+989120000001")
    assert (know(firm, 31)[2], know(firm, 32)[2]) == (["V2"], [])


def test_a_driver_s_namesake_with_another_number_gets_no_car(firm):
    load(firm, "Name,Mobile\nAli Rad,+989120000001")
    load(firm, cars := "Car,Seats,Driver,Phone\nV2,4,Ali Rad,+989120000002")
    assert list_rows(firm) == [("Ali Rad", "1", None), ("Ali Rad", "2", "V2")]
    assert not load(firm, cars)


def test_a_driver_of_two_cars_is_one_person(firm):
    load(firm, cars := "Car,Seats,Driver,Phone\nV2,4,Ali,+989120000001\nBus,9,Ali,+989120000001")
    assert list_rows(firm) == [("Ali", "1", "V2")]
    assert not load(firm, cars)


def test_somebody_who_stands_in_two_lists_is_one_person(firm):
    lists = (
        "Name,Staff no.,Mobile\nAli,1,+989120000001\nBea,2,\nCem,3,+989120000003",
        "Name,Staff no.,Mobile,Car\nAli,,+989120000001,V2\nBea,02,+989120000002,\nCem,,+989120000004,",
    )
    apply(firm, read(*lists, site=described(firm)))
    assert list_rows(firm) == [("Ali", "1", "V2"), ("Bea", "2", None), ("Cem", "3", None), ("Cem", "4", None)]
    assert not apply(firm, read(*lists, site=described(firm)))


def test_a_rename_forgets_all_steps_of_an_undo_or_none(firm):
    with firm.office() as office:
        for names in (["A", "C", "B"], ["B", "B"]):
            first = None
            for name in names:
                step = office.add(Undo(person_id=ADMIN, until=office.now, before={"at": name}, part_of=first))
                first = first or step.id
    apply(firm, edit(firm, {"stations/C/name": "Yard"}))
    with firm.office() as office:
        assert [undo.before["at"] for undo in office.session.exec(select(Undo))] == ["B", "B"]
