"""From a design to the files to make it from."""
