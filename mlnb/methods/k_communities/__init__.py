"""k-communities of heterogeneous multilayer networks (Santra, Komar, Bhowmick and Chakravarthy)."""
