"""Turns the text of one source into typed rows and bad rows. Nothing here knows of another source's rows."""
