"""What is checked of a model and of its responses."""
