"""The Data page's use cases: reading an upload, selecting from it, correcting and saving it."""
