"""Pictures as PNG bytes. Importing one loads matplotlib, so callers do that only when they draw."""
