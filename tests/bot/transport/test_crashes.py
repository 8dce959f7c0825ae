import pytest

from benchmarks import audit
from benchmarks.crashes import LAST_LEAD, Traffic, crash, round_the_clock
from benchmarks.relay import Relay
from benchmarks.stage import staged, until
from bot.sandbox.server import find_free_address
from tests.core.databases import empty_database, needs_postgres

pytestmark = pytest.mark.anyio


async def test_killing_the_bot_loses_and_doubles_nothing(tmp_path):
    outcome = await crash(tmp_path, empty_database(tmp_path), kills=3, seed=1)
    assert outcome.faults == []
    assert outcome.bookings and sum(outcome.imports) == 1 and outcome.reminders_due


@needs_postgres
async def test_two_processes_share_the_work_and_killing_one_loses_nothing(tmp_path):
    addresses = [find_free_address() for _ in range(2)]
    balancer = await Relay(*(f"http://{address}" for address in addresses)).open()
    telegram = {"webhook_url": f"{balancer.url}/hook", "listen": addresses[1]}
    config = round_the_clock(empty_database(tmp_path)) | {"telegram": telegram}
    async with staged(tmp_path, config) as stage:
        traffic = Traffic(stage, seed=1)

        async def start_both(lead):
            service = traffic.lead(lead)
            bots = [
                stage.launch("run", service=service, telegram={"listen": address}) for address in addresses
            ]
            for bot in bots:
                await bot.says("is running")
            return bots

        bots = await start_both(0)
        async with traffic.flowing():
            await traffic.more_steps(150)
        await stage.settled()
        assert [await bot.stop() for bot in bots] == [0, 0]
        assert len(balancer.served_by) == 2

        bots = await start_both(LAST_LEAD + 180)  # both find every reminder due
        await until(lambda: audit.reminders(traffic.riders))
        outcome = await traffic.outcome()
        assert outcome.faults == [] and outcome.reminders_due
        assert set(audit.reminders(traffic.riders).values()) == {1}

        async with traffic.flowing():
            await traffic.more_steps(30)
            bots[0].kill()
            await traffic.more_steps(30)
        assert (await traffic.outcome()).faults == []
    await balancer.close()
