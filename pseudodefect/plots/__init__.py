"""Result in, figure out. Nothing here solves anything, or knows Streamlit."""
