"""Whether a ship has her advice, whether she follows it, and how far her word is believed."""

import math
from typing import NamedTuple

from advisor.messages.published import Compliance, Receipt

LISTENS_FOR_S = 3600.0  # a ship that has accepted advice is taken to be listening for this long after
REPLY_WITHIN_S = 60.0  # and to follow a new revision for this long, even before she has answered it


class Standing(NamedTuple):
    """Whether a ship has received one revision of her advice, and whether she follows it."""

    receipt: Receipt = Receipt.PROPOSED
    has_advice: bool = False  # by a reply, or because the fleet is assumed to receive it
    compliance: Compliance = Compliance.AWAITED

    def answered(self, answer: Receipt) -> "Standing":
        """The state after a reply. The watch's word that it was passed does not undo her own answer."""
        receipt = self.receipt if answer is Receipt.PASSED and self.receipt is not Receipt.PROPOSED else answer
        return Standing(receipt, receipt is not Receipt.DECLINED, self.compliance)

    def revised(self, assumed: bool, keeps_an_order: bool) -> "Standing":
        """A revision is a new proposal. She still owes an order that it keeps, and a failure is not forgotten."""
        stays = keeps_an_order or self.compliance is Compliance.NOT_COMPLYING
        has_advice = assumed or (keeps_an_order and self.has_advice)
        return Standing(Receipt.PROPOSED, has_advice, self.compliance if stays else Compliance.AWAITED)

    def seen(self, as_ordered: bool) -> "Standing":
        """Only a ship that has the advice can comply with it, or fail to."""
        if not self.has_advice:
            return self._replace(compliance=Compliance.AWAITED) if as_ordered else self
        return self._replace(compliance=Compliance.COMPLYING if as_ordered else Compliance.NOT_COMPLYING)


class Trust(NamedTuple):
    """What a ship's word is worth. It outlives revisions and advisories, and only her track restores it."""

    accepted: float = -math.inf  # when she last did
    belied: bool = False  # she had an order and did not carry it out in time, and has not done so since
    late_s: float | None = None  # how late she was with her last order

    def answered(self, answer: Receipt, now: float) -> "Trust":
        return self._replace(accepted={Receipt.ACCEPTED: now, Receipt.DECLINED: -math.inf}.get(answer, self.accepted))

    def listens(self, now: float) -> bool:
        return now - self.accepted < LISTENS_FOR_S
