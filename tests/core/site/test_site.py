import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import make_url

from core.errors import InputError
from core.site.config import Site
from core.site.problems import KEYS
from core.site.reading import example_config, load_site
from tests.core.fuzzing import FUZZ

CONFIG = """timezone = "Asia/Tehran"
[service]
opens = "07:00"
closes = "19:00"
[[stations]]
name = "دفتر مرکزی"
minutes_to = { "Depot" = 15 }
[[stations]]
name = "Depot"
[[vehicles]]
name = "V1"
seats = 4
home = "Depot"
"""
TOKEN = "123456789:" + "A" * 35


def test_the_packaged_example_is_the_one_in_the_repository():
    assert example_config() == (Path(__file__).parents[3] / "config.example.toml").read_text("utf-8")


def test_the_example_is_valid_as_it_stands(save):
    site = load_site(save("c.toml", example_config()))
    assert site.telegram.admins == ()
    assert site.travel_minutes["Factory", "Head office"] == 20


def test_the_examples_optional_keys_are_valid(save):
    site = load_site(save("c.toml", re.sub(r"(?m)^# (?!travel_times)(\w+ = )", r"\1", example_config())))
    assert site.fleet["V1"].breaks.by_weekday[0] == ((720, 765),)


@pytest.mark.parametrize(
    "content",
    [
        CONFIG.encode("utf-8-sig"),
        CONFIG.encode("utf-16"),
        CONFIG.encode("utf-32"),
        CONFIG.replace("ی", "ي").encode("cp1256"),
        CONFIG.encode() + b"# caf\xe9",
        CONFIG.replace("\n", "\r"),
        f"```toml\n{CONFIG}```",
        CONFIG.replace("seats = 4", "Seats\u00a0= ۴").replace("[service]", "[Service]"),
        CONFIG.replace('"07:00"', "“07:00”"),
        CONFIG.replace('"07:00"', "07:00:00").replace("= 4", '= "4"'),
    ],
    ids=range(10),
)
def test_a_config_reads_the_same_however_it_was_saved(save, content):
    site = load_site(save("c.toml", content))
    assert (site.service.opens, site.fleet["V1"].seats) == (420, 4)
    assert site.stations[0].name == "دفتر مرکزی"


@pytest.mark.parametrize(
    ("zone", "name", "encoding"),
    [("Europe/Berlin", "Zürich", "cp1252"), ("Asia/Tehran", "Köln", "cp1252"), ("UTC", "انبار", "cp1256")],
)
def test_a_code_page_is_not_guessed(save, problems, zone, name, encoding):
    path = save("c.toml", CONFIG.replace("Asia/Tehran", zone).replace("دفتر مرکزی", name), encoding)
    assert problems(load_site, path) == [
        "c.toml: line 6: some letters are in an unknown encoding (code page); save the file as UTF-8"
    ]


def test_all_problems_are_reported_at_once(save, problems):
    wrong = (
        CONFIG.replace("closes", "closse").replace("= 4", "= 0").replace('home = "Depot"', 'home = "Depo"')
    )
    assert problems(load_site, save("c.toml", wrong.replace("= 15", "= -1") + 'language = "fa"')) == [
        'c.toml: service.closes: this is missing; add closes = "19:00"',
        'c.toml: service.closse: unknown key; did you mean "closes"?',
        'c.toml: station "دفتر مرکزی": minutes_to.Depot: -1 is not a travel time; '
        "write minutes from 1 to 1440",
        'c.toml: vehicle "V1": seats: 0 does not fit; write a whole number from 1 to 1000',
        'c.toml: vehicle "V1": language: this key is in the wrong place; '
        "move it to the top of the file, above the first [table]",
        'c.toml: vehicle "V1": home: "Depo" is not a station; did you mean "Depot"?',
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CONFIG.replace('"07:00"', "seven"), "line 3: opens: not valid TOML"),
        (CONFIG.replace("[[vehicles]]", "[vehicles]"), "put its keys under a line [[vehicles]]"),
        (CONFIG.replace('name = "V1"', ""), "vehicle number 1: name: this is missing"),
        ("admins = [1]\n" + CONFIG, "move it under [telegram]"),
        (CONFIG + '[telegram]\nwebhook_secret = "x"', "RIDEBOT_WEBHOOK_SECRET"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("#" * (2**20 + 1), "over the limit of 1 MB"),
    ],
    ids=range(7),
)
def test_a_wrong_shape_is_named(save, problems, content, words):
    [problem] = problems(load_site, save("c.toml", content))
    assert words in problem


@pytest.mark.parametrize(
    "line", [f'token = "{TOKEN}"', 'bot_token = "x"', f'api_url = "https://example.com/bot{TOKEN}"']
)
def test_a_token_is_refused_and_never_repeated(save, problems, line):
    [problem] = problems(load_site, save("c.toml", f"{CONFIG}[telegram]\n{line}"))
    assert "RIDEBOT_TOKEN" in problem
    assert TOKEN not in problem


@pytest.mark.parametrize("folder", ["plain", "دفتر 100%25"])
def test_a_relative_database_lies_beside_the_config(save, tmp_path, monkeypatch, folder):
    (tmp_path / folder).mkdir()
    save(f"{folder}/c.toml", CONFIG)
    monkeypatch.chdir(tmp_path)
    url = make_url(load_site(Path(folder, "c.toml")).database)
    assert Path(url.database) == tmp_path / folder / "ridebot.db"


@pytest.mark.parametrize("url", ["sqlite:////var/rides.db", "postgresql+psycopg://me:pw@db:5432/rides"])
def test_any_other_database_is_left_alone(save, url):
    assert load_site(save("c.toml", f'database = "{url}"\n{CONFIG}')).database == url


LINES = re.sub(r"(?m)^# (?!travel_times)(\w+ = )", r"\1", example_config()).splitlines()
SCALARS = st.one_of(
    st.integers().map(str),
    st.floats().map(str),
    st.dates().map(str),
    st.times().map(str),
    st.text(max_size=12).map(lambda text: f"'{text}'"),
    st.sampled_from(["true", '"Factory"', '"24:00"', '"\\u0000"', '"http://["', '"."']),
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | inner.map(lambda value: f"{{ name = {value} }}")
    ),
    max_leaves=3,
)
ANY_KEY = st.sampled_from([key for keys in KEYS.values() for key in keys])
EDITS = st.lists(st.tuples(st.integers(0, len(LINES) - 1), st.none() | ANY_KEY, VALUES), max_size=4)


@FUZZ
@given(EDITS)
def test_any_edit_gives_a_usable_site_or_a_refusal(save, edits):
    lines = list(LINES)
    for index, key, value in edits:
        if key or re.match(r"[\w[]", lines[index]):
            lines[index] = f"{key or lines[index].split()[0].strip('[]')} = {value}"
    with suppress(InputError):
        site = load_site(save("c.toml", "\n".join(lines)))
        assert site.zone and site.travel_minutes


@FUZZ
@given(st.binary(max_size=20), st.integers(0, len(CONFIG)))
def test_any_damage_gives_a_site_or_a_refusal(save, junk, place):
    data = CONFIG.encode()
    with suppress(InputError):
        assert isinstance(load_site(save("c.toml", data[:place] + junk + data[place:])), Site)


@pytest.mark.parametrize("line", ["{} = 1", "[{}]", "[[{}]]", "x = {{ y = 1, {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", '"a,=b" ', "'#'"])
def test_a_key_of_very_many_parts_is_refused_before_it_is_parsed(save, problems, line, part):
    path = save("c.toml", 'note = """a.\n"""\n' + line.format(".".join([part] * 20_000)))
    assert problems(load_site, path) == ["c.toml: line 3: a key has over 20 dotted parts; remove it"]
