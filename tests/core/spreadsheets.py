"""Reading spreadsheets against a site, with no database."""

from pathlib import Path

from core.importing.change import Change
from core.importing.editor import Editor
from core.importing.reading import read_spreadsheets
from core.site.config import Site
from core.site.description import apply_edits, build_site, check_description, describe

NO_CONFIG = Site.model_validate({"telegram": {}})
EMPTY = describe(NO_CONFIG) | {"general/timezone": "Asia/Tehran"}
PLACES = "Place,Latitude,Longitude\nOffice,35.7575,51.41\nPlant,35.7,51.2\nDepot,35.65,51.35\n"


def as_files(*contents):
    """Text becomes a CSV file, and a path is read."""
    return [
        (Path(c.name), c.read_bytes()) if isinstance(c, Path) else (Path(f"{n}.csv"), c.encode())
        for n, c in enumerate(contents, 1)
    ]


def read(*contents, site=EMPTY):
    return read_spreadsheets(as_files(*contents), site)


def describe_after(*contents, site=EMPTY):
    after = apply_edits(site, read(*contents, site=site).edits)
    check_description(after, site)
    return after


def site_after(*contents, site=EMPTY):
    return build_site(describe_after(*contents, site=site), NO_CONFIG)


def edit_site(site, values):
    """Return a form's change. A key names its station or vehicle, as in vehicles/V1/seats. None removes."""
    editor, original = Editor(site), Editor(site)
    for key, text in values.items():
        section, *name, field = key.split("/")
        key = "/".join([section, *(original.resolve(section, one) for one in name), field])
        editor.put(key, None) if text is None else editor.set(key, text)
    return Change(editor.edits)
