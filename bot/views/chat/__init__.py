"""Scores, QSOs and stations as the chat shows them."""
