"""A strict local stand-in for Telegram: the demo's backend, and the tests' rig."""
