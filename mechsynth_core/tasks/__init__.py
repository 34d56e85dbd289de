"""What a linkage is asked to do, and how well it does it."""
