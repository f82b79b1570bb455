"""The reader's language and units."""
