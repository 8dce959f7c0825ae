"""What a release left behind: its database in NNNN.sql, and its chats in NNNN.json. Neither ever changes."""

import json
import sqlite3
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

from alembic import command
from sqlalchemy import MetaData, create_engine, func, select

from bot.sandbox.markup import parse
from bot.sandbox.message import Button, Message
from storage.schema import migrating
from tests.bot.rig import seen

HERE = Path(__file__).parent


@contextmanager
def open_dump(schema):
    with closing(sqlite3.connect(":memory:")) as dumped:
        dumped.executescript((HERE / f"{schema}.sql").read_text(encoding="utf-8"))
        yield dumped


def load_release(schema, url):
    """Copy the dump row by row, so that it serves PostgreSQL too."""
    with open_dump(schema) as dumped, migrating(url) as config:
        command.upgrade(config, schema)
        source, tables = create_engine("sqlite://", creator=lambda: dumped).connect(), MetaData()
        target = config.attributes["connection"]
        tables.reflect(source)
        if target.dialect.name == "postgresql":
            target.exec_driver_sql("SET LOCAL timezone = 'UTC'")
        for table in tables.sorted_tables:
            rows = source.execute(table.select()).mappings().all()
            if rows and table.name != "alembic_version":
                target.execute(table.insert(), list(map(dict, rows)))
        for name, last in dumped.execute("SELECT * FROM sqlite_sequence"):
            if target.dialect.name == "postgresql" and last:
                target.execute(select(func.setval(func.pg_get_serial_sequence(name, "id"), last)))
        source.close()


def restore_chats(schema, world):
    world.set_clock("09:10")
    for saved in json.loads((HERE / f"{schema}.json").read_text(encoding="utf-8")):
        chat = world.stranger(saved["name"], saved["id"]).chat
        chat.started, chat.message_ids = True, count(1000)
        for message in saved["messages"]:
            buttons = [[Button(*button) for button in row] for row in message["buttons"]]
            html = message["html"]
            chat.messages.append(Message(message["id"], True, world.now, html, parse(html), buttons))
        chat.as_released = list(chat.messages)


def list_old_buttons(user):
    """List each button that the release sent, with its message. The newest message comes first."""
    return [(m, button) for m in reversed(user.chat.as_released) for row in m.buttons for button in row]


def press_old(user, label, on=""):
    """Press the newest such button on a message that says `on`. Return the whole chat."""
    message, button = next(
        (m, button)
        for m, button in list_old_buttons(user)
        if label in seen(button.label) and on in seen(m.text)
    )
    user.press(message, button.data)
    return user.screen
