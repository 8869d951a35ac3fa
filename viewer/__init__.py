"""The pictures: the live page, its server and the reports. Speaks JSON only."""
