"""Write a lesson and check it: the `new` and `check` commands."""
