"""Users' files and the bundled ones: finding them, reading them, and saying what is wrong with them."""
