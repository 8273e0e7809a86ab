"""Storage, journals, devices, locations and limits: what the rest asks of the machine."""
