"""What comes in and goes out, and the chats that it goes to."""
