"""The plain data that all of mlnb shares: the immutable store, memberships, errors, limits and progress."""
