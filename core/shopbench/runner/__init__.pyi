from .referee import solve as solve
