"""Starts, the race, breeding and the shortlist."""
