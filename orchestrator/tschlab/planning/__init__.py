"""`tschlab plan`: the search for a design, the placement of nodes, and the confirmation."""
