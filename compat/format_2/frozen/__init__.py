"""What the upgrade uses of release 2.0, as it was there, less all that it doesn't reach. Never correct these."""
