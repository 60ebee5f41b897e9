"""What is shown, from values. Nothing here reaches the database or starts a job."""
