"""Readers, jobs, the runner and the command line."""
