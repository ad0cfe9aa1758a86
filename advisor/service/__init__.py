"""The daemon: settings, tasks, the planning worker, MQTT and the page."""
