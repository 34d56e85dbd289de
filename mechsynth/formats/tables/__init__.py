"""Tables of any origin become a grid of cells, and the grid becomes a task."""
