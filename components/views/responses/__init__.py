"""The Responses view."""
