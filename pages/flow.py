"""Flow: the paper's differential equation at one ε, and the curve r(ε)."""

from pseudodefect.ui.screens import flow
from pseudodefect.ui.shell import open_page

flow.show(open_page("flow"))
