"""Explore: the answer, and the picture that shows it. Start the app with `streamlit run app.py`."""

from pseudodefect.plots.plane import pseudospectrum_figure
from pseudodefect.ui import pictures, widgets, work
from pseudodefect.ui.shell import open_page

if grid := work.run(pictures.grid(open_page("explore"))):
    widgets.chart(pseudospectrum_figure(pictures.scene_of(grid)), "picture")
