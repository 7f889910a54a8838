"""Offline: one song to a file or an array, and batches."""
