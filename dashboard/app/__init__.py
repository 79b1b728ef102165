"""The page's assembly, its server, and the network that it listens on."""
