"""The site as one workbook. It reads back the same, and an empty site's is the template."""

from collections.abc import Iterable, Sequence

from core.files.xlsx import Column, Kind, Sheet, Value, workbook
from core.importing import cars, places
from core.importing.change import StaffLine
from core.site.description import SETTINGS, Description, Entry, find_given, list_entries
from core.site.fields import FIELDS, write_default

# They are the file's format, so they are not in the catalogue: the reader must know each one.
HEADINGS = {
    "id": ("ridebot id", "شناسه ridebot"),
    "place": ("Place", "نام مکان"),
    "position": ("Coordinates", "مختصات"),
    "aliases": ("Other names", "نام‌های دیگر"),
    "name_en": ("English name", "نام انگلیسی"),
    "name_fa": ("Persian name", "نام فارسی"),
    "meeting_point": ("Meeting point", "محل سوار شدن"),
    "car": ("Car", "خودرو"),
    "seats": ("Seats", "ظرفیت"),
    "home": ("Home", "محل استقرار"),
    "plate": ("Plate", "پلاک"),
    "phone": ("Phone", "تلفن"),
    "shift": ("Shift", "شیفت"),
    "breaks": ("Breaks", "استراحت"),
    "daily_trips": ("Daily trips", "سفر روزانه"),
    "rate_per_km": ("Rate per km", "نرخ هر کیلومتر"),
    "rate_per_hour": ("Rate per hour", "نرخ هر ساعت"),
    "rate_per_day": ("Rate per day", "نرخ هر روز"),
    "person": ("Full name", "نام و نام خانوادگی"),
    "number": ("Staff number", "شماره پرسنلی"),
    "department": ("Department", "واحد"),
    "mobile": ("Mobile", "تلفن همراه"),
    "minutes": ("Minutes", "دقیقه"),
    "km": ("Kilometres", "کیلومتر"),
    "setting": ("Setting", "تنظیم"),
    "value": ("Value", "مقدار"),
    "places": ("Places", "مکان‌ها"),
    "cars": ("Cars", "خودروها"),
    "people": ("People", "کارکنان"),
    "settings": ("Settings", "تنظیمات"),
}
SETTING_KEYS = {
    f"{section}.{field}".removeprefix("general."): f"{section}/{field}"
    for section in SETTINGS
    for field in FIELDS[section]
}

_PLACES = "position", *places.FIELDS, "id"
_CARS = *cars.FIELDS, "id"


def write_workbook(site: Description, staff: Iterable[StaffLine], persian: bool) -> bytes:
    """Write it with only the times that the office gave, so that estimates stay estimates."""
    stations, vehicles = list_entries(site, "stations"), list_entries(site, "vehicles")

    def make_sheet(name: str, columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> Sheet:
        return Sheet(
            HEADINGS[name][persian], [Column(HEADINGS[key][persian], Kind.TEXT, 24) for key in columns], rows
        )

    def list_rows(entries: dict[str, Entry], fields: Sequence[str]) -> Iterable[list[Value]]:
        for id, entry in entries.items():
            cells = (
                entry | {"id": id} | ({"home": stations[entry["home"]]["name"]} if "home" in entry else {})
            )
            yield [cells.get(field) for field in ("name", *fields)]

    def make_grid(table: str) -> Sheet:
        columns = [Column(station["name"], Kind.PROSE, 14) for station in stations.values()]
        rows: Iterable[list[Value]] = (
            [
                station["name"],
                *(float(given) if (given := find_given(site, table, a, b)) else None for b in stations),
            ]
            for a, station in stations.items()
        )
        return Sheet(title := HEADINGS[table][persian], [Column(title, Kind.TEXT, 24), *columns], rows)

    people = ([*line[:4], vehicles[line.vehicle]["name"] if line.vehicle else None] for line in staff)
    settings = (
        [name, site.get(key) or write_default(*key.split("/")) or None] for name, key in SETTING_KEYS.items()
    )
    sheets = [
        make_sheet("places", ("place", *_PLACES), list_rows(stations, _PLACES)),
        make_sheet("cars", ("car", *_CARS), list_rows(vehicles, _CARS)),
        make_sheet("people", ("person", "number", "department", "mobile", "car"), people),
        *map(make_grid, ("minutes", "km")),
        make_sheet("settings", ("setting", "value"), settings),
    ]
    return workbook(sheets, right_to_left=persian)
