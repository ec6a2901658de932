"""Files to bases: find, name, decompress and parse."""
