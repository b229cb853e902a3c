"""Things for programs to read: rule files, pickles, CSV and source code. `export` is the door."""
