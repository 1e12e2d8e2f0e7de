"""Several groups in place of one answer."""
