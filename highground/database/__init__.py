"""The database: the private cluster, connections, migrations and bulk copies."""
