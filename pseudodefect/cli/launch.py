"""Serving the app, from a checkout or an installed wheel."""

import argparse
import runpy
import sys
from pathlib import Path


def app_folder() -> Path:
    """Holds app.py, pages/, sample_matrices/ and .streamlit/, which Streamlit looks for beside app.py."""
    package = Path(__file__).resolve().parents[1]
    return package / "webapp" if (package / "webapp").is_dir() else package.parent


def run_app(options: argparse.Namespace) -> int:
    # As flags, these outrank STREAMLIT_* variables, which a user may have set for some other app.
    flags = [
        "--server.address=localhost",
        "--browser.gatherUsageStats=false",
        "--server.fileWatcherType=none",
    ]
    flags += [f"--server.port={options.port}"] if options.port else []
    flags += ["--server.headless=true"] if options.no_browser else []
    sys.argv = ["streamlit", "run", str(app_folder() / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
    return 0
