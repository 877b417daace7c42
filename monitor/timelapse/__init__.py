"""What changed between two surveys, and what that says of pressure and saturation."""
