"""The gettext catalogues, and the messages in the source that they must cover."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir

LOCALES = Path(__file__).parent


def source_messages() -> Catalog:
    catalogue = Catalog()
    for file, _, message, _, _ in extract_from_dir(LOCALES.parent, keywords={"t": None, "plural": (1, 2)}):
        catalogue.add(message, locations=[(file, 0)])
    return catalogue
