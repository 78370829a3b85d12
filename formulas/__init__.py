"""What is judged: one module per formula, found by discovery."""
