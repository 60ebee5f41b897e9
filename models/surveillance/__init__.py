"""What the counts show without a model: Rt, growth and turning points."""
