"""What a driver reads about sharing their location."""

from bot.views.screen import Screen, bold
from bot.views.voice import Voice
from core.driving.positions import Sharing


def how_to_share(t: Voice) -> str:
    return t(
        "📡 Share your live location once a shift, and you need not tap. "
        "In Telegram: 📎, Location, Live Location. On your page: “Send my position”."
    )


def signal(t: Voice, is_seen: bool) -> Screen:
    if is_seen:
        lines = [
            bold(t("📡 I can see where your car is")),
            t("You need not tap at your stops. The office sees it, and so do the riders you are fetching."),
            t("I use it only while you are on duty, and keep no track."),
        ]
    else:
        lines = [
            bold(t("📡 I do not see where your car is now")),
            t("While you are on duty, please tap the job's buttons, or share your live location again."),
        ]
    return Screen(lines)


def not_live(t: Voice) -> Screen:
    return Screen(
        [t("I can follow only your own live location, not a pin or a forwarded one."), how_to_share(t)]
    )


def not_in_use(t: Voice, sharing: Sharing) -> Screen:
    if sharing is Sharing.NO_POSITIONS:
        return Screen(
            [t("I have no map of this site's places, so I do not use your location. Please tap as usual.")]
        )
    return Screen([t("This came while you were not on duty. I use your location only while you are.")])
