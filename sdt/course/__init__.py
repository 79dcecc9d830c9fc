"""The course kit: from a working translator to an assignment, and from submissions to marks."""
