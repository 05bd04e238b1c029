"""Making and changing an award, by questions or by its file."""
