"""Running methods side by side: which suit a network, where they agree, and how they answer to their parameters."""
