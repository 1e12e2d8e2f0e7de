"""What users get back: `Result` and its kin, their JSON and their text."""
