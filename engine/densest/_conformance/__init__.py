"""The kit behind `densest.testing`, which holds a plugin to what it declares."""
