from tests.bot.transport.stages import anyio_backend  # noqa: F401
