"""Many seeded runs of the paper's method and its alternatives, and what they show."""
