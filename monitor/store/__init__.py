"""Tables, array files and queries: the only package that writes SQL."""
