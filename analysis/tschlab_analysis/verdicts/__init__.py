"""Whether each node meets a requirement, and how sure that is."""
