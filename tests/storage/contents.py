from contextlib import closing

from sqlalchemy import MetaData

from storage.database import Database


def contents(url):
    """Every table's rows, whatever the schema. It takes no lock, so a test may poll beside a running bot."""
    with closing(Database(url)) as database, database.snapshot() as session:
        found = MetaData()
        found.reflect(session.connection())
        return {
            name: [row._asdict() for row in session.execute(table.select().order_by(*table.primary_key))]
            for name, table in found.tables.items()
        }
