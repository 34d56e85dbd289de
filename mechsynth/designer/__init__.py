"""The Designer: a task and its design, edited in a picture."""
