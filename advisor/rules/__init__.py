"""The COLREGS: who gives way, how to pass, and Rule 10."""
