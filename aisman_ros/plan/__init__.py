"""Candidates, constraints, costs and one ranking. The planner has no memory."""
