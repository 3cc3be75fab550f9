"""The scalar function f: its formula, its values, its series and where it is analytic."""
