import os

from bot.app import tune_garbage_collector


def pytest_xdist_auto_num_workers():
    """Use more workers than cores, since the bot's tests wait for a quarter of their time."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return 3 * cores // 2


def pytest_collection_finish():
    """Set the garbage collector as `ridebot run` does."""
    tune_garbage_collector()
