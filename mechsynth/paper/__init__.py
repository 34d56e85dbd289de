"""What the paper prints, its recipes, and the comparison of the two."""
