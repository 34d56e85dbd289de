"""Drawings become curves, and one curve becomes a task."""
