"""Synthetic surveys, for the demo, the tests and survey planning."""
