"""A design as a vector of numbers, and back."""
