"""From a project to its result."""
