"""The simulators against plain C interpreters."""
