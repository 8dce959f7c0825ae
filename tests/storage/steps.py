import pytest


def count_steps(office, work):
    """How much SQLite does for it, in tens of its instructions. Unlike time, that is the same in each run."""
    if office.session.get_bind().dialect.name != "sqlite":
        pytest.skip("counts SQLite's steps")
    steps, sqlite = [], office.session.connection().connection.driver_connection
    sqlite.set_progress_handler(lambda: steps.append(1), 10)
    work(office)
    sqlite.set_progress_handler(None, 0)
    return len(steps)
