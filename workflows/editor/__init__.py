"""The model editor's work: a draft of typed text, and the edits to it."""
