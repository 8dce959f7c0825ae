import gc


def pytest_collection_finish():
    """Spare the garbage collector all that was imported, as `ridebot run` does."""
    gc.freeze()
