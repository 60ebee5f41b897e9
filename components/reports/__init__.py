"""Reports as files that stand alone. Nothing here imports Dash."""
