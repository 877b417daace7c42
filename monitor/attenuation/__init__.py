"""Gamma and kappa, scattering, and the estimators of Q."""
