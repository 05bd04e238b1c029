"""What a hunter does: his calls, logs, scores and diplomas."""
