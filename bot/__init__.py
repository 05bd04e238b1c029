"""The commands, their words, and the platforms that they are served on."""
