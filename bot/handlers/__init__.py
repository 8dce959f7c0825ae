"""From an update to its use case and its answer. A handler holds no business rule and no SQL."""
