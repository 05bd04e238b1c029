"""Users, their roles and their short-lived tickets."""
