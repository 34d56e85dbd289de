"""Tasks in, designs out."""
