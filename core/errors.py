"""Mistakes that a person can mend."""


class InputError(Exception):
    """A file, flag or setting is wrong. Each problem names the place, the cause and the mend."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
