"""What the algorithms share: the renumbered instance, designs, budgets and the LP solver."""
