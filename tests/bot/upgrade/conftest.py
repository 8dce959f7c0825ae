from functools import partial

import pytest

from storage.schema import migrate
from tests.bot.upgrade.releases import load_release, restore_chats
from tests.core.databases import empty_database


@pytest.fixture
def upgrade(open_world, tmp_path, monkeypatch):
    """Starts the bot on what a release left at 09:10. Returns the world, and its people by name."""
    monkeypatch.chdir(tmp_path)  # where PostgreSQL's backups go

    def start(schema, **settings):
        load_release(schema, url := empty_database(tmp_path))
        migrate(url)
        world = open_world(database=url, before_start=partial(restore_chats, schema), **settings)
        return world, {user.chat.name: user for user in world.users}

    return start
