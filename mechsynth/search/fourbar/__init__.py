"""The fast solver: least-squares starts, raced through a constrained Levenberg–Marquardt."""
