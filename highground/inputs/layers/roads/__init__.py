"""[roads]: lines that people can walk, their bridges, and the network that they make."""
