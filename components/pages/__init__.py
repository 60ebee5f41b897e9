"""The dashboard's pages, and the shell around them."""
