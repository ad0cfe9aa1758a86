"""What goes out on MQTT and what comes in, as models from which the JSON Schemas are made."""
