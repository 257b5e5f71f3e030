"""The five methods of a cost model: what each is given, and what it returns.

The paper's equations for them are in `CostModel`, in `core/costs.py`, which inherits this help.
"""

from collections.abc import Sequence
from typing import Any

METHODS = ("discount", "agency_cost", "user_cost", "closure_cost", "condition_cost")


class CostModelBase:
    """The base of `CostModel`, by which a bridge recognises one without importing the core.

    `Bridge` and `Work` lie above this module, so the annotations here cannot name them.
    """

    def __init__(self, bridge: Any) -> None:
        self.bridge = bridge

    def discount(self, year: int) -> float:
        """The present value of one unit of money in a year (Eq. 1).

        Parameters
        ----------
        year : int
            From 0, which is now, to T + 1, where T is the horizon.

        Returns
        -------
        float
            A factor above 0. By default it is (1 + `discount_rate`) ** -year.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"discount_rate": "25%"})
        >>> bridgecp.CostModel(bridge).discount(1)
        0.8
        """
        raise NotImplementedError

    def agency_cost(self, work: Any) -> float:
        """What a work costs the agency (Eq. 10). The set-up of its closure is added apart from it.

        Parameters
        ----------
        work : Work
            A replacement is the work ("bridge", year, "replacement").

        Returns
        -------
        float
            Money of the work's year, and 0 or more unless the work is committed at a cost of its
            own. By default it is that cost, or else the treatment's.

        Examples
        --------
        >>> model = bridgecp.CostModel(bridgecp.load("params/paper.yaml"))
        >>> model.agency_cost(bridgecp.Work("Girder", 20, "II"))
        504000.0
        """
        raise NotImplementedError

    def user_cost(self, work: Any) -> float:
        """What a work costs road users, before it shares a closure with others (Eq. 11).

        Parameters
        ----------
        work : Work
            A replacement is the work ("bridge", year, "replacement").

        Returns
        -------
        float
            Money of the work's year, 0 or more. By default it is the treatment's days, times what
            a day of closure costs road users.

        Examples
        --------
        >>> model = bridgecp.CostModel(bridgecp.load("params/paper.yaml"))
        >>> model.user_cost(bridgecp.Work("Girder", 20, "II"))  # 72 days at 11,193
        805896.0
        """
        raise NotImplementedError

    def closure_cost(self, works: Sequence[Any]) -> float:
        """What one closure costs road users (Eq. 15).

        Some functions, such as `frontier`, `risk` and `adapt`, refuse a model that overrides it.

        Parameters
        ----------
        works : sequence of Work
            The one or more works in the closure. They are of one year, and none is repeated.

        Returns
        -------
        float
            Money of that year, 0 or more. By default it is the largest `user_cost` of the works,
            plus (1 - `overlap`) times the user costs of the others.

        Examples
        --------
        >>> model = bridgecp.CostModel(bridgecp.load("params/paper.yaml"))
        >>> works = [bridgecp.Work("Girder", 20, "II"), bridgecp.Work("Pier foundation", 20, "II")]
        >>> model.closure_cost(works)  # the girder's 72 days hide the foundation's 36
        805896.0
        """
        raise NotImplementedError

    def condition_cost(self, element: str, year: int, condition: float) -> float:
        """A price on an element's condition in one year. Results count it in `overdue_cost`.

        Parameters
        ----------
        element : str
            The element's name.
        year : int
            From 1 to T, the horizon.
        condition : float
            The element's condition before the works of that year, in points.

        Returns
        -------
        float
            Money of that year, 0 or more. The paper has no such price, so by default it is 0.

        Examples
        --------
        >>> class Rough(bridgecp.CostModel):
        ...     def condition_cost(self, element, year, condition):
        ...         return 5000 * max(70 - condition, 0)
        >>> Rough(bridgecp.load("params/paper.yaml")).condition_cost("Girder", 20, 61)
        45000
        """
        raise NotImplementedError
