"""From trades to lines. Only the lines are big, and no Python loop runs over them."""
