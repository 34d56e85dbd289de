"""Plots, tables, animations and widgets."""
