"""From a design to parts that assemble, and the files to make them from."""
