"""The exact search. It sees plain arrays and knows nothing of files, curves or budgets."""
