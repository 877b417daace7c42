"""A module per job: load the inputs, call the library, return the results."""
