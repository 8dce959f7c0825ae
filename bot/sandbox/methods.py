"""The Bot API methods that ridebot uses."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any

from bot.sandbox import rules
from bot.sandbox.chat import Chat
from bot.sandbox.errors import ApiError, Malformed
from bot.sandbox.markup import Span
from bot.sandbox.message import BOT, Message
from bot.sandbox.params import Json, Params
from bot.sandbox.telegram import Call, Telegram
from bot.sandbox.updates import Webhook

DELETABLE_FOR = timedelta(hours=48)
MOST_DOWNLOAD_BYTES = 20 * 2**20
GROUP_SCOPES = ("all_group_chats", "all_chat_administrators")
COPIED = ("photo", "document", "attachment", "contact", "location", "accuracy")


def get_me(telegram: Telegram, params: Params) -> Json:
    return BOT


def get_file(telegram: Telegram, params: Params) -> Json:
    if (id := params.text("file_id")) not in telegram.files:
        raise ApiError(400, "invalid file_id")
    if len(telegram.files[id]) > MOST_DOWNLOAD_BYTES:
        raise ApiError(400, "file is too big")
    return {"file_id": id, "file_unique_id": id, "file_size": len(telegram.files[id]), "file_path": id}


async def get_updates(telegram: Telegram, params: Params) -> list[Json]:
    _set_allowed_updates(telegram, params)
    offset, limit, seconds = params.number("offset"), params.number("limit", 100), params.number("timeout")
    return await telegram.updates.poll(offset, limit, seconds)


def set_webhook(telegram: Telegram, params: Params) -> bool:
    if not params.text("url"):
        return delete_webhook(telegram, params)
    url, secret = rules.webhook_url(params.text("url")), rules.webhook_secret(params.text("secret_token"))
    _set_allowed_updates(telegram, params)
    return _switch_webhook(telegram, params, Webhook(url, secret))


def delete_webhook(telegram: Telegram, params: Params) -> bool:
    return _switch_webhook(telegram, params, None)


def get_webhook_info(telegram: Telegram, params: Params) -> Json:
    url = telegram.updates.webhook.url if telegram.updates.webhook else ""
    return {"url": url, "has_custom_certificate": False, "pending_update_count": telegram.pending}


def send_message(telegram: Telegram, params: Params) -> Json:
    return _send(telegram, params, *rules.text(params.text("text"), params.text("parse_mode")))


def send_photo(telegram: Telegram, params: Params) -> Json:
    html, spans = rules.caption(params.text("caption"), params.text("parse_mode"))
    return _send(telegram, params, html, spans, photo=rules.photo(params.upload("photo").content))


def send_document(telegram: Telegram, params: Params) -> Json:
    html, spans = rules.caption(params.text("caption"), params.text("parse_mode"))
    return _send(telegram, params, html, spans, document=params.upload("document"))


def send_location(telegram: Telegram, params: Params) -> Json:
    point = rules.location(params.text("latitude"), params.text("longitude"))
    if period := params.number("live_period"):
        rules.check_live_period(period)
    return _send(telegram, params, "", (), period, location=point)


def copy_message(telegram: Telegram, params: Params) -> Json:
    """Send a message's content again, without its author or its buttons. A live location becomes a pin."""
    if not params.text("from_chat_id"):
        raise Malformed('parameter "from_chat_id" is required')
    old = _find_chat(telegram, params.number("from_chat_id")).find(params.number("message_id"))
    if old is None:
        raise ApiError(400, "message to copy not found")
    html, spans = old.html, old.spans
    if params.text("caption") and old.is_file and old.attachment != "sticker":
        html, spans = rules.caption(params.text("caption"), params.text("parse_mode"))
    content = {name: getattr(old, name) for name in COPIED}
    return {"message_id": _send(telegram, params, html, spans, **content)["message_id"]}


def edit_message_text(telegram: Telegram, params: Params) -> Json:
    html, spans = rules.text(params.text("text"), params.text("parse_mode"))
    chat, message = _editable(telegram, params)
    if message.is_file or message.location or message.contact:
        raise Malformed("there is no text in the message to edit")
    return _edit(telegram, params, chat, message, html=html, spans=spans)


def edit_message_reply_markup(telegram: Telegram, params: Params) -> Json:
    chat, message = _editable(telegram, params)
    return _edit(telegram, params, chat, message)


def edit_message_live_location(telegram: Telegram, params: Params) -> Json:
    point = rules.location(params.text("latitude"), params.text("longitude"))
    chat, message = _find_live_location(telegram, params)
    until = message.live_until
    if until and (period := params.number("live_period")):
        rules.check_live_period(period, so_far=round((until - message.date).total_seconds()))
        until = message.date + timedelta(seconds=period)
    return _edit(telegram, params, chat, message, location=point, live_until=until)


def stop_message_live_location(telegram: Telegram, params: Params) -> Json:
    chat, message = _find_live_location(telegram, params)
    return _edit(telegram, params, chat, message, live_until=None)


def delete_message(telegram: Telegram, params: Params) -> bool:
    chat = _reachable(telegram, params)
    message = chat.find(params.number("message_id"))
    if message is None:
        raise ApiError(400, "message to delete not found")
    if telegram.clock() - message.date >= DELETABLE_FOR:
        raise ApiError(400, "message can't be deleted for everyone")
    chat.messages.remove(message)
    telegram.note_change()
    return True


def answer_callback_query(telegram: Telegram, params: Params) -> bool:
    toast = rules.toast(params.text("text"))
    chat = telegram.open_queries.pop(params.text("callback_query_id"), None)
    if chat is None:
        raise ApiError(400, "query is too old and response timeout expired or query ID is invalid")
    if toast:
        chat.toasts.append(toast)
        telegram.note_change()
    return True


def set_my_commands(telegram: Telegram, params: Params) -> bool:
    return _set_menu(telegram, params, rules.commands(params.structure("commands")))


def delete_my_commands(telegram: Telegram, params: Params) -> bool:
    return _set_menu(telegram, params, [])


METHODS: dict[str, Callable[[Telegram, Params], Any]] = {
    "getMe": get_me,
    "getFile": get_file,
    "getUpdates": get_updates,
    "setWebhook": set_webhook,
    "deleteWebhook": delete_webhook,
    "getWebhookInfo": get_webhook_info,
    "sendMessage": send_message,
    "sendPhoto": send_photo,
    "sendDocument": send_document,
    "sendLocation": send_location,
    "copyMessage": copy_message,
    "editMessageText": edit_message_text,
    "editMessageReplyMarkup": edit_message_reply_markup,
    "editMessageLiveLocation": edit_message_live_location,
    "stopMessageLiveLocation": stop_message_live_location,
    "deleteMessage": delete_message,
    "answerCallbackQuery": answer_callback_query,
    "setMyCommands": set_my_commands,
    "deleteMyCommands": delete_my_commands,
}


async def call(telegram: Telegram, token: str, method: str, params: Params) -> Any:
    """One call from the bot: its result, or an `ApiError`."""
    telegram.calls.append(Call(time.monotonic(), method, params.chat_id))
    if telegram.offline:
        raise ApiError(502)
    if token != telegram.token:
        raise ApiError(401)
    if method not in METHODS:
        raise ApiError(404)
    telegram.faults.raise_if_due(method, params.chat_id)
    try:
        result = METHODS[method](telegram, params)
        if asyncio.iscoroutine(result):
            result = await result
    except Malformed as error:
        telegram.refusals.append(f"{method}: {error}")
        raise
    if delay := telegram.faults.take_delay(method):
        await asyncio.sleep(delay)
    return result


def _set_allowed_updates(telegram: Telegram, params: Params) -> None:
    # Leaving the list out keeps the last one.
    if isinstance(allowed := params.structure("allowed_updates"), list):
        telegram.updates.allowed = allowed


def _switch_webhook(telegram: Telegram, params: Params, webhook: Webhook | None) -> bool:
    if params.flag("drop_pending_updates"):
        telegram.updates.unconfirmed.clear()
    telegram.updates.set_webhook(webhook)
    return True


def _find_chat(telegram: Telegram, chat_id: int) -> Chat:
    chat = telegram.group if chat_id == telegram.group.id else telegram.chats.get(chat_id)
    if chat is None:
        raise ApiError(400, "chat not found")
    return chat


def _reachable(telegram: Telegram, params: Params) -> Chat:
    if not params.text("chat_id"):
        raise Malformed("chat_id is empty")
    chat = _find_chat(telegram, params.chat_id or 0)
    if chat.blocked:
        raise ApiError(403, "bot was blocked by the user")
    if not chat.started:
        raise ApiError(403, "bot can't initiate conversation with a user")
    return chat


def _send(
    telegram: Telegram,
    params: Params,
    html: str,
    spans: tuple[Span, ...],
    live_period: int = 0,
    **content: Any,
) -> Json:
    contact = rules.contact_button(markup := params.structure("reply_markup"))
    buttons = rules.keyboard(markup) if contact is None else []
    chat = _reachable(telegram, params)
    if telegram.enforce_rates:
        telegram.rates.spend(chat.id, time.monotonic())
    now = telegram.clock()
    message = Message(
        id=next(chat.message_ids),
        from_bot=True,
        date=now,
        html=html,
        spans=spans,
        buttons=buttons,
        silent=params.flag("disable_notification"),
        live_until=now + timedelta(seconds=live_period) if live_period else None,
        has_reply_keyboard=contact is not None,
        **content,
    )
    if contact is not None:
        chat.contact_button = contact or None
    chat.show(message)
    return message.as_json(chat.as_json(), BOT)


def _editable(telegram: Telegram, params: Params) -> tuple[Chat, Message]:
    chat = _reachable(telegram, params)
    message = chat.find(params.number("message_id"))
    if message is None:
        raise ApiError(400, "message to edit not found")
    if not message.from_bot or message.has_reply_keyboard:
        raise ApiError(400, "message can't be edited")
    return chat, message


def _find_live_location(telegram: Telegram, params: Params) -> tuple[Chat, Message]:
    chat, message = _editable(telegram, params)
    if not message.location:
        raise Malformed("there is no live location in the message to edit")
    if not message.is_live(telegram.clock()):
        raise ApiError(400, "message can't be edited")
    return chat, message


def _edit(telegram: Telegram, params: Params, chat: Chat, old: Message, **changes: Any) -> Json:
    buttons = rules.keyboard(params.structure("reply_markup"))  # an edit that names none removes it
    new = replace(old, buttons=buttons, **changes)
    if replace(new, html=old.html) == old:  # other HTML may give the same spans
        raise ApiError(
            400,
            "message is not modified: specified new message content and reply markup "
            "are exactly the same as a current content and reply markup of the message",
        )
    if telegram.enforce_rates:
        telegram.rates.spend(chat.id, time.monotonic())
    message = replace(new, edit_date=telegram.clock())
    chat.show(message)
    return message.as_json(chat.as_json(), BOT)


def _set_menu(telegram: Telegram, params: Params, menu: list[tuple[str, str]]) -> bool:
    language = rules.language_code(params.text("language_code"))
    telegram.menus[_scope(telegram, params), language] = menu
    telegram.note_change()
    return True


def _scope(telegram: Telegram, params: Params) -> int | str:
    match params.structure("scope") or {"type": "default"}:
        case {"type": "chat"} as scope:
            chat = telegram.chats.get(Params(scope).chat_id or 0)
            if chat is None or not chat.started:
                raise ApiError(400, "chat not found")
            return chat.id
        case {"type": str(kind)} if kind in ("default", "all_private_chats", *GROUP_SCOPES):
            return kind
    raise Malformed("can't parse BotCommandScope: Unsupported type specified")
