"""What users add to the paper's model: the bridge's `rules`, and constraints of their own."""
