"""Parts that the kernels of several searches have in common."""
