"""Connections, and the database as a file."""
