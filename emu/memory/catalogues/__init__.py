"""The voices, kits and effect types of every model, with the tables that list them."""
