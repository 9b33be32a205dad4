"""Rules that the core does not know. Each is a plug-in, as a user's own would be."""
