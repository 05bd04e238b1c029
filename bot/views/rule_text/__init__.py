"""An award's rules in words."""
