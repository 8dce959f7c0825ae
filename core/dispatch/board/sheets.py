"""Each driver's day, to be printed."""

from datetime import date

from core.driving.sheets import Sheet, read_sheet
from core.office.office import Office
from core.office.roles import is_admin, read_people, require
from storage.tables import Person


def list_sheets(office: Office, admin: Person, day: date) -> list[tuple[Person | None, Sheet]]:
    """List a sheet for each driver of each vehicle. One with jobs that nobody drives gets its whole day."""
    require(is_admin(office, admin))
    sheets = []
    for vehicle in office.site.fleet:
        drivers = [found.row.driver_id for found in read_sheet(office, day, vehicle, None).assignments]
        known = read_people(office, drivers)
        sheets += [(known.get(one), read_sheet(office, day, vehicle, one)) for one in dict.fromkeys(drivers)]
    return sheets
