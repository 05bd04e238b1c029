"""What the bot does, one module a job. Each job takes the Core that it works on."""
