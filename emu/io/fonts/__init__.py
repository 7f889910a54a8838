"""The fonts on this machine: finding them, and fetching a free one."""
