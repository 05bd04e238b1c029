"""Check-ins, and who wants to hear of what."""
