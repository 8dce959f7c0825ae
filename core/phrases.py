"""Sentences that the core writes in English, and that a page or a chat can say in another language."""

from typing import Any, Self


class Phrase(str):
    """English text that remembers its message and its values. A value may be a phrase too."""

    message: str
    values: dict[str, int | str]

    def __new__(cls, message: str, /, **values: int | str) -> Self:
        phrase = super().__new__(cls, message.format(**values))
        phrase.message, phrase.values = message, values
        return phrase

    def __reduce__(self) -> tuple[Any, ...]:
        return load_phrase, (dump_phrase(self),)


def dump_phrase(text: int | str) -> Any:
    """Return a phrase, or any other text, in a form that JSON can hold."""
    if not isinstance(text, Phrase):
        return text
    return [text.message, {key: dump_phrase(value) for key, value in text.values.items()}]


def load_phrase(dumped: Any) -> Any:
    if not isinstance(dumped, list):
        return dumped
    message, values = dumped
    return Phrase(message, **{key: load_phrase(value) for key, value in values.items()})


def locate(where: str, problem: str | ValueError) -> Phrase:
    """Put a problem's place before it."""
    return Phrase(
        "{where}: {problem}", where=where, problem=problem if isinstance(problem, str) else problem.args[0]
    )
