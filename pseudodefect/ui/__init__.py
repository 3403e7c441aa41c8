"""The app. This is the only code that knows Streamlit."""
