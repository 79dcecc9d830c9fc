"""Finds the patterns and rules that PLY or sly would find in a program."""
