"""Finding events: contacts and turns from the trunk, swings from the legs."""
