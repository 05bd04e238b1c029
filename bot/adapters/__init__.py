"""Platform events to Requests, and Replies to platform messages."""
