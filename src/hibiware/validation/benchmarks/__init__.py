"""The solver beside closed forms, standard benchmarks and other programs."""
