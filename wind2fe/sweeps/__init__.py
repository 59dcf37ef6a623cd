"""Many variations of one project, into one table."""
