"""The `mu50` command."""
