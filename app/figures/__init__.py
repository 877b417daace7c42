"""Figures as plain functions, shared by the pages and the report. One that lacks its data raises NotPossible."""
