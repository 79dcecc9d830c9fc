"""Regular expressions: checking one, and proving how several compete for the longest match."""
