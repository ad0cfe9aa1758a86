"""Routes, pictures and reviews for other programs and for people."""
