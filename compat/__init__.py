"""Serves earlier releases: keeps their names working, and upgrades their databases. The bot uses only the latter."""
