"""Other projects' solvers as loose plug-ins. Each file runs alone, so none imports another."""
