"""Model declarations: their form, their expressions and their checks."""
