"""The HTTP server: health, metrics, commands and logins."""
