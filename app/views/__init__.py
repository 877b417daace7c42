"""The pages. Streamlit would take a folder named `pages` for navigation of its own."""
