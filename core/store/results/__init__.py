"""Awards, and what is worked out for them: standings, places and diplomas."""
