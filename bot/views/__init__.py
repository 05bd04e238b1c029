"""Results put into words, pictures and files. Nothing here decides anything."""
