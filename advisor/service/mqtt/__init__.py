"""The advisor on MQTT: publishing, taking inputs, and the embedded broker."""
