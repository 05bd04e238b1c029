"""Callsigns, bands, modes, countries and the QSO. Pure."""
