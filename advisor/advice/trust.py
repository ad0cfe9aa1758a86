"""Whether a ship has her advice, whether she follows it, and how far her word is believed."""

import math
from enum import Enum, auto
from typing import NamedTuple

from advisor.messages.published import Compliance, Receipt

LISTENS_FOR_S = 3600.0  # a ship that has accepted advice is taken to be listening for this long after
REPLY_WITHIN_S = 60.0  # and to follow a new revision for this long, even before she has answered it


class Conduct(Enum):
    """What a ship's newest report shows of her following her orders."""

    NOT_YET_DUE = auto()
    AS_ORDERED = auto()
    OVERDUE = auto()  # she should have acted by now, or has left the course that she was given


class Standing(NamedTuple):
    """Whether a ship has received one revision of her advice, and whether she follows it."""

    receipt: Receipt = Receipt.PROPOSED
    has_advice: bool = False  # by a reply, or because the fleet is assumed to receive it
    compliance: Compliance = Compliance.AWAITED

    def answered(self, answer: Receipt) -> "Standing":
        """The state after a reply. The watch's word that it was passed does not undo her own answer."""
        receipt = self.receipt if answer is Receipt.PASSED and self.receipt is not Receipt.PROPOSED else answer
        return Standing(receipt, receipt is not Receipt.DECLINED, self.compliance)

    def revised(self, assumed: bool, keeps_an_order: bool, begun: bool) -> "Standing":
        """A revision is a new proposal. But she still has, and still owes, an order that it keeps."""
        if keeps_an_order and self.has_advice:
            return self._replace(receipt=Receipt.PROPOSED)
        complying = assumed and begun and self.compliance is not Compliance.NOT_COMPLYING
        return Standing(Receipt.PROPOSED, assumed, Compliance.COMPLYING if complying else Compliance.AWAITED)

    def seen(self, conduct: Conduct) -> "Standing":
        """The state after a new report. Only a ship that has the advice can comply with it, or fail to."""
        if not self.has_advice or conduct is Conduct.NOT_YET_DUE:
            return self if self.has_advice else self._replace(compliance=Compliance.AWAITED)
        complies = conduct is Conduct.AS_ORDERED
        return self._replace(compliance=Compliance.COMPLYING if complies else Compliance.NOT_COMPLYING)


class Trust(NamedTuple):
    """What a ship's word is worth. It outlives revisions and advisories."""

    accepted: float = -math.inf  # when she last did
    declined: bool = False  # her last answer
    late_s: float | None = None  # how late she was with her last order

    def answered(self, answer: Receipt, now: float) -> "Trust":
        if answer is Receipt.PASSED:
            return self
        declined = answer is Receipt.DECLINED
        return self._replace(accepted=-math.inf if declined else now, declined=declined)

    def listens(self, now: float) -> bool:
        return now - self.accepted < LISTENS_FOR_S
