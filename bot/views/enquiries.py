"""Words that are passed on to the office, and its answer."""

from bot.views.buttons import Action, button
from bot.views.rider.itinerary import route_of
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted, marked, shortened
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from storage.tables import Draft, Enquiry, Person


def with_pass_on(t: Voice, screen: Screen, enquiry: Enquiry) -> Screen:
    row = [button(t("💬 Pass it on to the office"), Action.PASS_ON, enquiry.id)]
    return Screen(screen.lines, [*screen.rows, row])


def if_for_a_person(t: Voice) -> Screen:
    return Screen([t("If that was for a person, and not about a new ride, I can pass it on.")])


def passed_on(t: Voice) -> Screen:
    return Screen([t("💬 I have passed it on. The answer will come here. If it cannot wait, call {office}.")])


def _quote(t: Voice, text: str) -> list[str]:
    return [marked("›", t.name(line)) for line in text.splitlines() if line.strip()]


def for_the_office(t: Voice, enquiry: Enquiry, sender: Person, answerer: Person | None) -> Screen:
    request = TripRequest.load(enquiry.wish) if enquiry.wish else None
    number = t("ride #{number}", number=enquiry.booking_id or 0)
    ride = dotted(number, t.moment(request.time), route_of(t, request)) if request else None
    title = t("💬 From {name}, at {time}", name=sender.name, time=t.time(enquiry.at))
    lines = [
        bold(title),
        *_quote(t, enquiry.text),
        t("With a voice note or a file, which comes as a message of its own.")
        if enquiry.message_id
        else None,
        marked("🚗", t("Driving {vehicle}", vehicle=enquiry.vehicle)) if enquiry.vehicle else None,
        ride,
    ]
    if enquiry.answer:
        by = t("✔ Answered by {name}:", name=answerer.name) if answerer else t("✔ Answered:")
        lines += ["", by, *_quote(t, enquiry.answer)]
    buttons = [button(t("Answer"), Action.ASK_ANSWER, enquiry.id)]
    if enquiry.booking_id:
        buttons.append(button(t("See the booking"), Action.OPEN_BOOKING, enquiry.booking_id))
    return Screen(lines, [buttons])


def ask_answer(t: Voice, draft: Draft, sender: Person, enquiry: Enquiry) -> Screen:
    title = t("Type your answer to {name}. I will send it as it is.", name=sender.name)
    return Screen([bold(title), *_quote(t, shortened(enquiry.text, 200))], [navigation(t, draft, None)])


def answer_sent(t: Voice) -> Screen:
    return Screen([t("💬 Your answer has been sent.")])


def answer(t: Voice, asked: str, text: str) -> Screen:
    lines = [t.name(line) for line in text.splitlines()]
    return Screen([bold(t("💬 The transport office answers")), *_quote(t, shortened(asked, 100)), "", *lines])
