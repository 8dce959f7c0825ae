"""Why a request was refused, in a few words."""

from markupsafe import Markup

from bot.views.voice import Voice
from core.office.history import Why
from core.planning.actions.alternatives import Cause


def cause_words(t: Voice) -> dict[str | None, Markup]:
    return {
        Cause.CLOSED: t("closed day"),
        Cause.TOO_FAR_AHEAD: t("too far ahead"),
        Cause.TOO_SOON: t("too soon"),
        Cause.OUTSIDE_HOURS: t("outside the hours"),
        Cause.TOO_MANY: t("party too large"),
        Cause.NOT_TOGETHER: t("not together"),
        Cause.NO_RETURN: t("no way back"),
        Cause.NO_VEHICLE: t("no car"),
    }


def name_causes(t: Voice) -> dict[str | None, Markup]:
    """Name the causes of refusals and of losses."""
    return {
        **cause_words(t),
        Why.OUTAGE: t("an outage"),
        Why.MADE_ROOM: t("to make room"),
        Why.SITE_CHANGED: t("a change to the fleet or the site"),
        Why.DAY_CLOSED: t("the day was closed"),
        Why.RULE_CHANGED: t("its standing ride changed"),
    }
