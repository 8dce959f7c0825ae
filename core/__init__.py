"""The rules of booking and planning. Knows nothing of Telegram."""
