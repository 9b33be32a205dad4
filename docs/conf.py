"""Builds the manual as a site: ``make docs``."""

from pygments.lexers import TextLexer
from sphinx.highlighting import lexers

import shopbench

project = "shopbench"
release = shopbench.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

lexers["csv"] = TextLexer()
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
napoleon_use_ivar = True

html_theme = "furo"
html_title = "shopbench"
html_show_copyright = False


def setup(app):
    def says_nothing(_app, _what, _name, member, _skip, _options):
        return str(getattr(member, "__doc__", "")).startswith("Alias for field") or None

    app.connect("autodoc-skip-member", says_nothing)
