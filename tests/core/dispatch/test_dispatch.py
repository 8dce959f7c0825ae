import pytest

from core.booking.trip_request import TripRequest
from core.dispatch import invites, members, outages, overruling
from core.driving import sheets
from core.errors import Denied
from core.office import housekeeping
from core.office.notices import Notice
from tests.core.offices import ALI, MONDAY, at, request
from tests.core.sites import ADMIN, car, tiny_site


def test_a_button_that_names_a_vehicle_or_station_that_has_gone_is_old(firm_of):
    firm = firm_of(tiny_site(car()))
    firm.book(ALI, request("AB", "09:00"))
    for use_case, *args in (
        (outages.preview_outage, "V9", at("09:00"), None),
        (outages.preview_relocation, "V9", "A"),
        (outages.preview_relocation, "V1", "Z"),
        (overruling.preview_giving, 1, "V9"),
        (members.set_vehicle, ALI, "V9"),
        (invites.create, "V9"),
    ):
        with pytest.raises(Denied, match="outdated"):
            firm.do(use_case, ADMIN, *args)


@pytest.mark.parametrize(
    ("time", "needed"),
    [("09:05", request("AB", "09:05", 2, dwell=30)), ("10:45", request("BA", "11:00", 2))],
    ids=["those left behind", "the way back"],
)
def test_whoever_loses_a_ride_is_offered_only_what_they_still_need(firm_of, time, needed):
    firm = firm_of(tiny_site(car(), car(), roads={"AB": 90}))
    firm.book(ALI, request("AB", "09:00", 6, dwell=30))
    firm.now = at(time)
    outage = ADMIN, "V2", firm.now, None
    firm.do(outages.take_out, *outage, firm.do(outages.preview_outage, *outage).digest)
    [lost] = [notice for notice in firm.notices() if notice.kind == Notice.RIDE_LOST]
    assert TripRequest.load(lost.facts["wish"] | {"demand": None}) == needed


def test_housekeeping_keeps_the_jobs_that_the_account_needs(firm_of):
    firm = firm_of(tiny_site(car()))
    firm.book(ALI, request("AB", "09:00"))
    firm.book(ALI, request("BA", "15:00"))
    firm.now = at("12:00") + housekeeping.KEPT
    with firm.office() as office:
        housekeeping.prune(office)
        jobs = sheets.read_sheet(office, MONDAY, "V1", None).assignments
        assert [found.job.legs[0].origin for found in jobs] == ["A", "B"]
