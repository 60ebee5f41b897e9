"""The small parts that pages, panel and tabs are built from."""
