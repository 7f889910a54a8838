"""What is kept on disk: one atomic write, and one cache."""
