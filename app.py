"""Explore: the answer, and the picture that shows it. Start the app with `streamlit run app.py`."""

from pseudodefect.ui.screens import explore
from pseudodefect.ui.shell import open_page

explore.show(open_page("explore"))
