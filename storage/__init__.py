"""Tables, connections, migrations and backups."""
