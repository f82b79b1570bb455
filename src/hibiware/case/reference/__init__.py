"""What every key means and takes, as a JSON Schema. The manual's reference pages are made from it."""
