"""Paper: its six examples, computed here beside the published figures."""

from pseudodefect.ui.screens import paper
from pseudodefect.ui.shell import open_plain_page

open_plain_page("paper")
paper.show()
