"""From three-address code to TM."""
