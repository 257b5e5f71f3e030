"""The model of Huang & Huang (2012), with python-constraint to enumerate and rank its schedules.

Read the files in this order. The paper's equations come first in each, and what follows the words
"Beyond the paper" can be passed over.

    works.py           a work, and the strategies
    windows.py         Eqs. 2, 3 and 5-9: when an element's next work may fall
    costs.py           Eqs. 10, 11 and 15: a year's cost. Eqs. 1 and 16: the life-cycle cost (LCC)
    constraints.py     Eq. 4: the windows, as constraints of python-constraint
    problem.py         the variables, and the `Problem` that users add to
    ranking_prices.py  the present values that the cap adds up
    cap.py             a cap on the LCC, as one more constraint
    ranking.py         the cheapest schedules under that cap

`model/` has the inputs, and two pieces of arithmetic that their checks need. `model/wear.py` gives
an element's condition after some years. `model/traffic.py` has Eqs. 12-14: what a closure costs a
vehicle in delay, operation and accidents. `extras/` has none of the paper's equations.
"""

from .ranking import rank

__all__ = ["rank"]
