"""The gettext catalogues, and the messages in the source that they must cover."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir

LOCALES = Path(__file__).parent
_SOURCES = [("**.py", "python"), ("**/templates/**.html", "jinja2.ext:babel_extract")]
_CALLS = {"t": None, "plural": (1, 2), "Phrase": None}


def source_messages() -> Catalog:
    """Collect the messages of the code and the templates. In a template, write `plural` with no `t.`."""
    catalogue = Catalog()
    options = {pattern: {"silent": "false"} for pattern, _ in _SOURCES}
    folders = LOCALES.parent, LOCALES.parents[1] / "core"
    for file, _, message, _, _ in (
        m for folder in folders for m in extract_from_dir(folder, _SOURCES, options, _CALLS)
    ):
        # From a template come all the arguments of a call, with None for each that is no text.
        texts = (message,) if isinstance(message, str) else tuple(filter(None, message))
        catalogue.add(texts[0] if len(texts) == 1 else texts, locations=[(file, 0)])
    return catalogue
