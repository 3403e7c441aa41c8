"""Structures: the distance under each kind of perturbation, side by side."""

from pseudodefect.ui.screens import structures
from pseudodefect.ui.shell import open_page

structures.show(open_page("structures", perturbations=False))
