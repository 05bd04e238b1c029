"""Logs, and the versions of their QSOs."""
