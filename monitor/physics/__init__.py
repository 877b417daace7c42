"""Rays, reflection coefficients, thin beds, fluids and rocks."""
