"""The vspmon command."""
