"""Charts: a scheme's parts and the obstacles round it, with a reader for each format.

Start at `reading`, which gives a `model.Chart` in degrees. `waters` lays that on a plane in metres, and `outlines`
indexes it for compiled code.
"""
