"""The COLREGS as code: who gives way, how to alter course and pass, and Rule 10. docs/rules.md has the reading."""
