"""Still figures, in one style."""
