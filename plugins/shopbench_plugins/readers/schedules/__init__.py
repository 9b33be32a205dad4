"""Layouts of schedules. Each yields the rows as the file has them, and the core does the rest."""
