"""When the daily backup is due. Marks in the database say so, for every process and across restarts."""

from datetime import timedelta

from bot.transport.trouble import log, log_error
from core.office.company import Company
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.roles import list_admins
from storage.daily_backups import DailyBackups
from storage.database import StorageError
from storage.tables import Mark

RETRY_AFTER = timedelta(minutes=10)  # a failure, or the start of an attempt whose process died


def back_up_if_due(company: Company, backups: DailyBackups) -> bool:
    """Make the day's backup if it is due. Return False from a failure until some process has made it."""
    with company.office() as office:
        day = office.today
        made, begun, failed = (f"{event}:{backups.name(day)}" for event in ("made", "begun", "failed"))
        if office.get(Mark, made):
            return True
        if not _take_turn(office, begun):
            return not office.get(Mark, failed)
    try:
        backups.make(day, company.site.backups.keep)
    except Exception as error:
        cause = str(error) if isinstance(error, StorageError) else log_error("backing up", error)
        log.error("Cannot back up: %s", cause)
        with company.office() as office:
            if office.first_time(failed):
                tell(office, list_admins(office), Notice.BACKUP_FAILED, cause=cause)
        return False
    with company.office() as office:
        office.first_time(made)
    return True


def _take_turn(office: Office, key: str) -> bool:
    last = office.get(Mark, key)
    if last and abs(office.now - last.at) < RETRY_AFTER:
        return False
    office.session.merge(Mark(key=key, at=office.now))
    return True
