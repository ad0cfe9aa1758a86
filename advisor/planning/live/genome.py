"""The genes of one ship's trajectory at sea: a few held courses and one speed, which is what a radio can carry."""

from typing import NamedTuple

import numpy as np

from advisor.sea.compiled import Record, Table, routine
from advisor.sea.geometry import Floats, Points, angle_between, turned, unit
from advisor.sea.steering import leg_at, run_to_wheel_over, sail_orders

MOST_LEGS, MOST_ORDERS = 3, 10
GENES = 2 + 2 * MOST_LEGS
LEAST_ORDER_DEG = 5.0  # a smaller turn is not worth an order
SAME_SPEED = 0.25  # metres a second


class Leg(NamedTuple):
    angle_deg: int  # to starboard of her route's direction. At 0 she goes along beside it, round its bends too
    seconds: int


class Genome(NamedTuple):
    """One ship's manoeuvre, as the search varies it.

    The orders that stand are kept until `start_s`. She then sails the legs, and after the last she may resume.
    """

    start_s: int
    legs: tuple[Leg, ...] = ()
    speed_step: float = 1.0  # of her own speed, on all the legs


def genes_of(genomes: list[Genome]) -> Floats:
    """For compiled code: the start, the speed step, and each leg's angle and time, which is 0 if there is none."""
    rows = [(start_s, step, *sum(legs, ()), *(0, 0) * (MOST_LEGS - len(legs))) for start_s, legs, step in genomes]
    return np.array(rows, float).reshape(-1, GENES)


@routine
def _add(orders: Table, count: int, time: float, course: complex, speed: float) -> int:
    if count == len(orders) or (course == 0 and speed < 0):
        return count
    orders[count]["time"], orders[count]["course"], orders[count]["speed"] = time, course, speed
    return count + 1


@routine
def express(
    orders: Table, genes: Floats, ship: Record, route: Points, standing: Table, fixes: Table
) -> tuple[int, int, float]:
    """Write the orders that genes stand for. Gives how many are kept from `standing`, how many in all, and when she
    may resume. An order for a bend is timed for a helm of middling lateness."""
    time, late_s, length_m = genes[0], (ship["prompt_s"] + ship["late_s"]) / 2, ship["length_m"]
    count, steering, ordered = 0, ship["steering"], ship["ordered_speed"]
    for order in standing:
        if order["time"] < time or order["time"] <= 0:
            count = _add(orders, count, order["time"], order["course"], order["speed"])
            steering = order["course"] if order["course"] != 0 else steering
            ordered = order["speed"] if order["speed"] >= 0 else ordered
    kept, own_speed = count, ship["own_speed"]
    speed = genes[1] * own_speed
    speed = speed if abs(speed - (own_speed if ordered < 0 else ordered)) > SAME_SPEED else -1.0
    for k in range(2, len(genes), 2):
        angle_deg, end = genes[k], time + genes[k + 1]
        leg = 0
        while time < end and count < len(orders):
            sailed = sail_orders(fixes, ship, route, orders[:count], late_s, np.inf, time + late_s)
            there, before = fixes[sailed - 1], fixes[sailed - 2]
            going = unit(there["position"] - before["position"])
            leg = leg_at(route, leg, there["position"], going, length_m)
            course = turned(unit(route[leg + 1] - route[leg]), angle_deg)
            if angle_deg == 0 and steering == 0:  # she is still on her route, and takes its bends herself
                count, speed = _add(orders, count, time, 0j, speed), -1.0
                break
            needed = steering == 0 or abs(angle_between(steering, course)) >= LEAST_ORDER_DEG
            count, speed = _add(orders, count, time, course if needed else 0j, speed), -1.0
            steering = course if needed else steering
            if angle_deg != 0:
                break
            pace = max((there["run"] - before["run"]) / max(there["time"] - before["time"], 0.01), 1.0)
            time += max(run_to_wheel_over(route, leg, there["position"], course, length_m) / pace + 1, 5.0)
        time = end
    return kept, count, time
