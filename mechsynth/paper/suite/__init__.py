"""Running the notebooks in batch, and the report on what they made."""
