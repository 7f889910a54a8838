"""What is kept on disk: one atomic write and one cache, and what lets processes and threads share them."""
