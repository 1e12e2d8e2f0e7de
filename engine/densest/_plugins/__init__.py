"""What plugins implement and receive: the contracts, `Task`, the registry, and reading and writing through them."""
