"""All that faces a person: the chat, the command line and the demo."""
