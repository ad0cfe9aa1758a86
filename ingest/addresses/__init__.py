"""The URLs of feeds and brokers, and keeping their passwords out of what is shown."""
