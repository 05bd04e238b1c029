"""Diplomas, from their words to the PDF."""
