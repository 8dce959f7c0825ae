"""Who may use the bot, and as what."""
