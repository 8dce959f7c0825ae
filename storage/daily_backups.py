"""The folder of backups that the bot makes by itself, one for each day."""

import os
import re
import shutil
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from storage.backup import back_up, namesake, read_back
from storage.database import StorageError


@dataclass(frozen=True)
class DailyBackups:
    """The bot's id in a name tells its files from a person's, and from another site's in the same folder."""

    url: str
    folder: Path
    bot_id: int

    def name(self, day: date) -> str:
        return f"{self._start}{day:%Y%m%d}{namesake(self.url).suffix}"

    @property
    def _start(self) -> str:
        return f"{namesake(self.url).stem}-bot{self.bot_id}-daily-"

    def make(self, day: date, keep: int) -> None:
        """Make the day's backup. Older ones are deleted only once this one has been read back."""
        file = self.folder / self.name(day)
        try:
            self.folder.mkdir(mode=0o700, exist_ok=True)  # a missing parent may be a disk that is not mounted
            if os.path.lexists(file):  # the database has forgotten it, after a crash or a restore
                read_back(self.url, file)
            else:
                back_up(self.url, file)
            self._prune(file, keep)
        except OSError as error:
            raise StorageError(f"cannot write {error.filename}: {error.strerror}") from error

    def _prune(self, newest: Path, keep: int) -> None:
        ours = rf"{re.escape(self._start)}\d{{8}}{re.escape(namesake(self.url).suffix)}"
        earlier = [f for f in self.folder.iterdir() if re.fullmatch(ours, f.name) and f.name < newest.name]
        for file in sorted(earlier, reverse=True)[keep - 1 :]:
            file.unlink()
        for left in self.folder.iterdir():
            if re.fullmatch(rf"\.{ours}-\w+", left.name):  # by a process that was killed as it wrote
                shutil.rmtree(left)
