"""How much a reader takes. Each limit lies well above real use, and refuses before the work."""

FILE_BYTES = 256 * 2**20
NESTING = 32  # lists and objects within one another, in JSON
ORDERS = 200_000
VEHICLES = 20_000
