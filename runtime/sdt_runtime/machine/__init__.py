"""The simulators. Each is loaded only when it is asked for."""
