"""Positions, residuals, limits and the step."""
