"""The densest path, tree and forest."""
