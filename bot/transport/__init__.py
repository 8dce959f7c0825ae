"""Between Telegram and the database: nothing received is lost, and everything queued is sent."""
