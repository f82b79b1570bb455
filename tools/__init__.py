"""Scripts that compute the tables and reference solutions kept in the repository."""
