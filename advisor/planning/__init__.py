"""The evolutionary planner: a situation in, a plan out. It knows no AIS, clock or MQTT."""
