"""Pins and live locations in the stand-in, from people and from the bot."""

from datetime import timedelta

import pytest
from telegram.error import BadRequest, RetryAfter

from bot.sandbox.rules import LIVE_FOR_EVER
from tests.bot.sandbox.rig import with_rig

HERE, THERE = (35.7, 51.4), (35.8, 51.5)


@with_rig
async def test_a_share_is_a_message_then_edits_and_the_last_has_no_period(rig):
    started = rig.now
    rig.ali.share_location(HERE, live_period=900, accuracy=12.5)
    rig.ali.share_location(HERE)  # a pin leaves the share running
    rig.now += timedelta(seconds=30)
    rig.ali.move(THERE)
    rig.ali.stop_sharing()
    rig.ali.move(HERE)
    start, pin, move, stop = [update.to_dict() for update in await rig.updates()]
    here, there = ({"latitude": point[0], "longitude": point[1]} for point in (HERE, THERE))
    assert start["message"]["location"] == here | {"live_period": 900, "horizontal_accuracy": 12.5}
    assert pin["message"]["location"] == here
    moved = move["edited_message"]
    assert moved["location"] == there | {"live_period": 900}
    assert moved["message_id"] == start["message"]["message_id"]
    assert (moved["date"], moved["edit_date"]) == (started.timestamp(), rig.now.timestamp())
    assert stop["edited_message"]["location"] == there


@with_rig
async def test_a_share_runs_out_in_silence(rig):
    rig.ali.share_location(HERE, live_period=60)
    await rig.updates()
    rig.now += timedelta(seconds=60)
    rig.ali.move(THERE)
    rig.ali.stop_sharing()
    assert not rig.ali.is_sharing
    assert await rig.updates() == ()


@with_rig
async def test_a_new_share_replaces_the_earlier_one_and_a_forwarded_one_stays_marked(rig):
    rig.ali.share_location(HERE, live_period=900)
    rig.ali.share_location(HERE, live_period=LIVE_FOR_EVER, forwarded=True)
    rig.ali.move(THERE)
    own, forwarded, move = [update.effective_message for update in await rig.updates()]
    assert move.id == forwarded.id != own.id
    assert [bool(message.forward_origin) for message in (own, forwarded, move)] == [False, True, True]


@with_rig
async def test_the_bot_moves_a_live_location_until_it_stops_it(rig):
    sent = await rig.bot.send_location(1, *HERE, live_period=600)
    await sent.edit_live_location(*THERE)
    shown = rig.ali.messages[-1]
    assert (shown.location, shown.live_until) == (THERE, rig.now + timedelta(minutes=10))
    with pytest.raises(BadRequest, match="not modified"):
        await sent.edit_live_location(*THERE)
    await sent.stop_live_location()
    assert (rig.ali.messages[-1].location, rig.ali.messages[-1].live_until) == (THERE, None)
    with pytest.raises(BadRequest, match="can't be edited"):
        await sent.edit_live_location(*HERE)


@with_rig
async def test_only_a_running_live_location_can_be_moved_or_stopped(rig):
    pin = await rig.bot.send_location(1, *HERE)
    short = await rig.bot.send_location(1, *HERE, live_period=60)
    text = await rig.bot.send_message(1, "Hello")
    rig.now += timedelta(seconds=60)
    for message, cause in [(pin, "can't be edited"), (short, "can't be edited"), (text, "no live location")]:
        with pytest.raises(BadRequest, match=cause):
            await message.edit_live_location(*THERE)
        with pytest.raises(BadRequest, match=cause):
            await message.stop_live_location()


@with_rig
async def test_a_period_is_from_a_minute_to_a_day_or_endless_and_an_edit_adds_a_day_at_most(rig):
    for seconds in (-1, 59, 86401):
        with pytest.raises(BadRequest, match="period"):
            await rig.bot.send_location(1, *HERE, live_period=seconds)
    await rig.bot.send_location(1, *HERE, live_period=LIVE_FOR_EVER)
    sent = await rig.bot.send_location(1, *HERE, live_period=86400)
    with pytest.raises(BadRequest, match="period"):
        await sent.edit_live_location(*HERE, live_period=2 * 86400 + 1)
    await sent.edit_live_location(*HERE, live_period=2 * 86400)
    assert rig.ali.messages[-1].live_until == rig.now + timedelta(days=2)


@with_rig
async def test_moves_count_in_the_rates(rig):
    rig.telegram.enforce_rates = True
    sent = await rig.bot.send_location(1, *HERE, live_period=600)
    with pytest.raises(RetryAfter):
        for step in range(1, 10):
            await sent.edit_live_location(step, step)
