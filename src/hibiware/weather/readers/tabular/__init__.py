"""Weather in labelled columns: JMA, TMY3, Open-Meteo, loggers and plain tables."""
