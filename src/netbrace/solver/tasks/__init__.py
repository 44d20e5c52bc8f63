"""The engines, cut into short steps for the driver."""
