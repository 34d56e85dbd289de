"""From files to tasks, and the design file."""
