"""/manage: what an award's managers and the bot's owner do."""
