"""Bring the catalogues in step with the source: `python -m bot.locales`."""

from babel.messages.pofile import read_po, write_po

from bot.locales import LOCALES, source_messages

if __name__ == "__main__":
    for path in LOCALES.glob("*.po"):
        with path.open("rb") as file:
            catalogue = read_po(file)
        catalogue.update(source_messages(), no_fuzzy_matching=True, update_creation_date=False)
        with path.open("wb") as file:
            write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False, sort_by_file=True)
        untranslated = sum(not any(message.string or "") for message in catalogue)
        print(f"{path}: {untranslated} left to translate")
