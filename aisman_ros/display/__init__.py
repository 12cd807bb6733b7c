"""The live bridge page and its server."""
