"""From what a user types to one definite compound."""
