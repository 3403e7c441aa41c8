"""Learn: five short lessons, from a 2×2 matrix to structured perturbations."""

from pseudodefect.ui.screens import learn
from pseudodefect.ui.shell import open_plain_page

open_plain_page("learn")
learn.show()
