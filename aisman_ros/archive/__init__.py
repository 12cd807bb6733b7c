"""Surveys AIS recordings of any length, on one core or on many computers."""
