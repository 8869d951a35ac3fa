"""One module for each format of file. `scenarios.reading` lists those that hold a day."""
