"""What the paper claims, and a verdict on each claim."""
