"""Looking ahead in a vehicle's work."""

from datetime import date

from sqlmodel import col, func, select

from core.office import Office
from storage.tables import JobRow


def next_working_day(office: Office, day: date, vehicle: str) -> date | None:
    return office.session.exec(
        select(func.min(col(JobRow.day))).where(JobRow.day > day, JobRow.vehicle == vehicle)
    ).one()
