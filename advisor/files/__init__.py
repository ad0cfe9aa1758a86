"""Finds and reads users' files and the bundled ones, and says what is wrong with them."""
