"""The running advisor: settings, feeds, state, MQTT, the planner's process and the page."""
