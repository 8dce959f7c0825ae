"""Phone numbers in one spelling, such as +989121234567, however they were written."""

import re
from contextlib import suppress

import phonenumbers
from phonenumbers import NumberParseException, PhoneNumber, PhoneNumberFormat, PhoneNumberType

from core.phrases import Phrase
from core.site.values import shown
from core.site.zones import find_country
from core.text import fold

_BETWEEN_NUMBERS = re.compile(r"[,;/|]| or | و | یا | - ")
_ROUNDED = re.compile(r"\d[.,]\d+e\+?\d+")


def read_phone(text: str, timezone: str) -> str:
    """Read a number of the time zone's country, or any with its country code. Of several, take a mobile."""
    written, country = fold(text[:200]), find_country(timezone)
    if _ROUNDED.fullmatch(written):
        raise ValueError(
            Phrase(
                "{value} has been rounded by the spreadsheet; format the column as text, and type it again",
                value=shown(text),
            )
        )
    written = re.sub(r"[.,]0+$", "", written) if re.fullmatch(r"\d{7,}[.,]0+", written) else written
    whole = _parse(written, country)
    numbers = (
        [whole] if whole else [n for part in _BETWEEN_NUMBERS.split(written) if (n := _parse(part, country))]
    )
    if not numbers:
        raise ValueError(
            Phrase(
                "{value} is not a phone number; write all of it, or start with + and the country's code",
                value=shown(text),
            )
        )
    if numbers[1:]:
        numbers.sort(key=lambda number: phonenumbers.number_type(number) != PhoneNumberType.MOBILE)
    return phonenumbers.format_number(numbers[0], PhoneNumberFormat.E164)


def _parse(written: str, country: str | None) -> PhoneNumber | None:
    """Parse one number, which may have lost its + or 00. After a +, a range too new to be known counts."""
    if re.search("[a-z]{3}", re.sub(r"^\D+|\D+$", "", written)):
        return None
    possible = None
    for spelling in (written, "+" + re.sub(r"\D", "", written).removeprefix("00")):
        with suppress(NumberParseException):
            number = phonenumbers.parse(spelling, country)
            if phonenumbers.is_valid_number(number):
                return number
            if (
                written.startswith("+")
                and phonenumbers.is_possible_number(number)
                and len(str(number.national_number)) > 9
            ):
                possible = number
    return possible
