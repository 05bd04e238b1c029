"""What an event station's operator does: booking, checking in, and the station's card."""
