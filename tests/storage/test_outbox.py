"""What waits in the outbox, and in which order it leaves."""

from datetime import timedelta

import pytest

from core.office.notices import Delivery, Notice, tell
from storage import outbox, outbox_order
from tests.core.offices import ALI, BEA, CEM, roll_back
from tests.storage.steps import count_steps


def correct(office, topic, notice, but=(), **facts):
    office.letters.append(outbox.Letter(None, notice, facts, Delivery.CORRECTION, topic, office.now, but))


def next_to_go(office):
    office.post()
    return outbox_order.heads(office.session, outbox.Channel.TELEGRAM, office.now, 10)


def drained(firm):
    """Each message's `says`, as they would be sent."""
    said = []
    with firm.office() as office:
        while heads := next_to_go(office):
            said.append(heads[0].facts["says"])
            outbox.remove(office.session, heads[0].id)
    return said


def hold_message(office, chat, topic, message=1):
    outbox.record(office.session, chat, message, topic, office.now)


def test_answers_go_first_then_notices_by_departure_then_corrections(firm):
    with firm.office() as office:
        hold_message(office, ALI, "ride:1")
        correct(office, "ride:1", Notice.RIDE, says="correction")
        tell(office, [BEA], Notice.JOB, needed_at=office.now + timedelta(hours=2), says="later")
        tell(office, [ALI], Notice.JOB, needed_at=office.now + timedelta(hours=1), says="sooner")
        tell(office, [CEM], Notice.REPLY, says="answer")
    assert drained(firm) == ["answer", "sooner", "later", "correction"]


def test_an_answer_passes_corrections_except_one_that_would_overwrite_it(firm):
    with firm.office() as office:
        for message in (1, 2):
            hold_message(office, ALI, f"ride:{message}", message)
            correct(office, f"ride:{message}", Notice.RIDE, says=f"correction {message}")
        tell(office, [ALI], Notice.REPLY, topic="ride:2", says="answer 2")
    assert drained(firm) == ["correction 2", "answer 2", "correction 1"]


def test_only_the_last_of_like_corrections_is_sent(firm):
    with firm.office() as office:
        hold_message(office, ALI, "job:1")
        correct(office, "job:1", Notice.JOB, says="first")
        correct(office, "job:1", Notice.JOB_GONE, says="of another kind")
    with firm.office() as office:
        for says in ("second", "third"):
            correct(office, "job:1", Notice.JOB, says=says)
    assert drained(firm) == ["of another kind", "third"]


def test_a_correction_made_while_a_like_one_is_on_its_way_is_still_sent(firm):
    with firm.office() as office:
        hold_message(office, ALI, "ride:1")
        correct(office, "ride:1", Notice.RIDE, says="on its way")
        (sending,) = next_to_go(office)
        correct(office, "ride:1", Notice.RIDE, says="newer")
    with firm.office() as office:
        outbox.remove(office.session, sending.id)
    assert drained(firm) == ["newer"]


def test_a_newer_correction_does_not_end_the_wait_that_telegram_asked_for(firm):
    with firm.office() as office:
        hold_message(office, ALI, "ride:1")
        correct(office, "ride:1", Notice.RIDE, says="turned back")
        (refused,) = next_to_go(office)
        outbox.hold(office.session, refused.id, office.now + timedelta(minutes=1), 1)
        correct(office, "ride:1", Notice.RIDE, says="newer")
    assert drained(firm) == []
    firm.now += timedelta(minutes=1)
    assert drained(firm) == ["turned back", "newer"]


def test_a_correction_reaches_whoever_is_told_in_the_same_transaction(firm):
    with firm.office() as office:
        tell(office, [ALI, BEA], Notice.JOB, topic="job:1")
        correct(office, "job:1", Notice.JOB, but=[BEA])
    assert [(row.chat_id, row.delivery) for row in firm.notices()] == [
        (ALI, Delivery.LOUD),
        (BEA, Delivery.LOUD),
        (ALI, Delivery.CORRECTION),
    ]


def test_more_topics_than_one_query_takes_are_all_corrected(firm):
    with firm.office() as office:
        for number in range(1100):
            hold_message(office, ALI, f"job:{number}", number)
            correct(office, f"job:{number}", Notice.JOB)
    assert len({row.topic for row in firm.notices()}) == 1100


def test_work_that_fails_tells_nobody(firm):
    with pytest.raises(ZeroDivisionError), firm.office() as office:
        tell(office, [ALI], Notice.RIDE_CANCELLED)
        office.post()
        raise ZeroDivisionError
    assert firm.notices() == []


def test_finding_the_next_message_grows_no_faster_than_the_backlog(firm):
    def steps_with(jobs):
        with firm.office() as office:
            for number in range(jobs):
                tell(office, [ALI], Notice.JOB, topic=f"job:{number}")
                tell(office, [ALI], Notice.RIDE, topic=f"ride:{number}", delivery=Delivery.CORRECTION)
            office.post()
            steps = count_steps(office, next_to_go)
            roll_back(office)
        return steps

    assert steps_with(400) < 5 * steps_with(100)
