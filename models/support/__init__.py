"""What every other package needs: errors, text, formatting, deadlines and immutable values."""
