"""Relax and repair: search a shop without some of its rules, and time the result under all."""
