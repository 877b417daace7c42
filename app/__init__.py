"""The Streamlit app, and the figures that its pages and the report share."""
