"""From a task to verified designs."""
