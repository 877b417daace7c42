"""A module per export format."""
