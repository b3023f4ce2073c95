"""Figures that validators ask for beside the supervisor's. They give no finding."""
