"""The five papers, a file for each."""
