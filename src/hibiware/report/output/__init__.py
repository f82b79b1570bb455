"""A document, and the files that it becomes."""
