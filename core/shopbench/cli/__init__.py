"""The command line, and the options that a plug-in's commands may share with it."""

from shopbench.cli.app import main
from shopbench.cli.run_options import Jobs, RetryErrors, Verbose
from shopbench.cli.shared import INTERRUPTED, AsJson, FrontMetrics, PluginFiles, print_json

__all__ = [
    "INTERRUPTED",
    "AsJson",
    "FrontMetrics",
    "Jobs",
    "PluginFiles",
    "RetryErrors",
    "Verbose",
    "main",
    "print_json",
]
