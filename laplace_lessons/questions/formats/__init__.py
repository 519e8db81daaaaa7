"""Banks to and from the formats of other tools, with a list of all that a format cannot hold."""
