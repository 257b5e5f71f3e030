"""The model of Huang & Huang (2012)."""
