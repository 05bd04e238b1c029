"""The letters in the outbox, put into words when they are delivered."""
