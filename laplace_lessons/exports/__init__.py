"""`laplace-lessons convert`, and the parts of a conversion that draw."""
