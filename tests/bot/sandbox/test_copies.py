"""People's files in the stand-in, and the bot's copies of messages."""

import pytest
from telegram.error import BadRequest

from tests.bot.sandbox.rig import with_rig


@with_rig
async def test_a_file_is_copied_with_its_caption_or_a_new_one(rig):
    office = rig.telegram.user(2, "Maryam")
    office.send("/start")
    rig.ali.send_other("voice", caption="Listen")
    voice = (await rig.updates())[-1].message
    assert (voice.caption, voice.text, bool(voice.voice)) == ("Listen", None, True)
    copied = await voice.copy(2)
    await voice.copy(2, caption="From Ali", disable_notification=True)
    plain, renamed = office.log
    assert (plain.id, plain.attachment, plain.text) == (copied.message_id, "voice", "Listen")
    assert (renamed.attachment, renamed.text, renamed.silent) == ("voice", "From Ali", True)
    with pytest.raises(BadRequest, match="no text"):
        await rig.bot.edit_message_text("Words", 2, plain.id)


@with_rig
async def test_a_copy_of_a_live_location_is_a_pin(rig):
    rig.ali.share_location((35.7, 51.4), live_period=900)
    await rig.bot.copy_message(1, 1, rig.ali.messages[-1].id)
    assert (rig.ali.log[-1].location, rig.ali.log[-1].live_until) == ((35.7, 51.4), None)


@with_rig
async def test_what_is_not_there_cannot_be_copied(rig):
    with pytest.raises(BadRequest, match="to copy not found"):
        await rig.bot.copy_message(1, 1, 99)
    with pytest.raises(BadRequest, match="Chat not found"):
        await rig.bot.copy_message(1, 9, 1)
