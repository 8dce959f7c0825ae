"""The files that people write and open: the config, the travel-time matrix and lists of requests."""
