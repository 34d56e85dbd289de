"""The compiled search: one for every mechanism and every kind of task."""
