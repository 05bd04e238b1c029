"""What people did to their logs: their files, edits and feeds. An upload counts only while ready."""

OWN = ""  # in place of an award: the records are a hunter's own log
