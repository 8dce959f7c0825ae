import json
import re
from pathlib import Path

import pytest

from core.simulation.columns import NAMES
from core.site.config import Backups, Costs, Limits, Service, Site, Station, Telegram, Vehicle

DOCS = Path(__file__).parents[3] / "docs"
TABLES = {
    "[telegram]": Telegram,
    "[service]": Service,
    "[costs]": Costs,
    "[limits]": Limits,
    "[backups]": Backups,
    "[[stations]]": Station,
    "[[vehicles]]": Vehicle,
}
IN_WORDS = {
    "days": "every day",
    "early": "as `shift`",
    "late": "as `shift`",
    "hours": "none",
    "traffic": "none",
    "breaks": "none",
}


def documented(page, heading):
    """The first two columns of the table under a heading."""
    section = (DOCS / page).read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n#")[0]
    return dict(re.findall(r"(?m)^\| `(\w+)` \| (.*?) \|", section))


def defaults(model, without=()):
    def written(key, field):
        if field.is_required():
            return "required"
        return IN_WORDS.get(key) or ("none" if field.default is None else f"`{json.dumps(field.default)}`")

    return {key: written(key, field) for key, field in model.model_fields.items() if key not in without}


@pytest.mark.parametrize("heading", TABLES)
def test_each_table_is_documented_with_its_keys_and_defaults(heading):
    assert documented("configuration.md", f"`{heading}`") == defaults(TABLES[heading])


def test_each_top_level_key_is_documented():
    keys = defaults(Site, without=[heading.strip("[]") for heading in TABLES])
    assert documented("configuration.md", "Top level") == keys | {"travel_times": "none"}


def test_each_request_column_is_documented():
    assert tuple(documented("files.md", "Request file")) == NAMES
