"""The evolutionary planners, which find safe trajectories and know no AIS, clock or MQTT.

Start at `planner`, which plans a scenario with the genome of `waypoints` in the steps of `stages`. `live` plans the
orders of live advice. Both run the cycle in `evolution`. docs/method.md relates them to the paper.

A plan or a set of trajectories is called clean when it has no violation. A constant with no rule or measurement beside
it is a choice and not a derived value: judge a change to one with benchmarks/planning.py.
"""
