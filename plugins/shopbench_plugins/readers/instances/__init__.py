"""Layouts of instances."""
