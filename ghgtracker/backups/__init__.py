"""A backup is a zip of each table's rows. It holds no SQL, so any PostgreSQL from 15 up can load it."""
