"""A file or sheet as rows of text, each with its place. Nothing here knows of ratings."""
