"""Reading what people type: words, dates, points and QSOs."""
