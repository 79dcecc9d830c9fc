"""The code that actions emit: instructions, holes, and each target's listing."""
