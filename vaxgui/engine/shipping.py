"""What the centre sends: as late as the lead time allows, in whole packs, within each place's storage.

When the centre falls short, the nearest places come first, then second doses before first, and otherwise
all share in proportion. A place's buffer is split among vaccines as its slots are, and comes last.
"""

from collections.abc import Callable, Sequence

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.model import Campaign
from vaxgui.engine.store import Store
from vaxgui.ledger.sharing import DUST, in_proportion

# A vaccine's use by period up to the last one given: for everyone, or for second doses alone.
Use = Callable[[int, int, bool], Floats]


def ship(
    campaign: Campaign, stores: Sequence[Store], use: Use, now: int, orders: Floats, early: bool
) -> None:
    """Send what must leave now or, if `early`, what should have left before. `orders` are the shipments
    that are settled, as place × vaccine × period."""
    lead = campaign.places.lead
    for ahead in range(lead.max()) if early else np.unique(lead).tolist():
        rows, arrival = (lead > ahead if early else lead == ahead)[:, None], now + ahead
        if arrival < orders.shape[2]:
            wanted = list(orders[:, :, arrival].T[:, :, None] * rows)
        elif arrival < campaign.periods:
            wanted = _orders(campaign, stores, use, now, arrival, rows)
        else:
            break
        for store, doses in zip(stores, wanted, strict=True):
            store.ship(doses, arrival)


def _orders(
    campaign: Campaign, stores: Sequence[Store], use: Use, now: int, arrival: int, rows: Flags
) -> list[Floats]:
    uses = [use(vaccine, arrival, False) for vaccine in range(len(stores))]
    lacking = [store.required(doses, now)[-1] * rows for store, doses in zip(stores, uses, strict=True)]
    if not stores[0].product.pack:
        return [np.maximum(doses, 0) for doses in lacking]
    before = [doses - all_doses[-1] for doses, all_doses in zip(lacking, uses, strict=True)]
    space = campaign.places.storage[:, None] + sum(np.minimum(doses, 0) for doses in before)
    for_second = [(doses + use(vaccine, arrival, True)[-1]) * rows for vaccine, doses in enumerate(before)]
    orders = [np.zeros_like(doses) for doses in lacking]
    for needs in (for_second, lacking):
        for store, doses, order in zip(stores, needs, orders, strict=True):
            pack = store.product.pack
            packs = np.minimum(np.ceil((doses - order - DUST) / pack), np.floor((space + DUST) / pack)).clip(
                0
            )
            stock = np.floor((store.centre.in_date(arrival)[0] - order.sum(axis=0)) / pack)
            if (packs.sum(axis=0) > stock).any():
                packs = in_proportion(np.minimum(packs.sum(axis=0), stock), packs)
            order += packs * pack
            space = space - packs * pack
    if campaign.places.buffer.any():
        buffers = campaign.places.buffer[:, None] * rows / np.maximum(sum(own[-1] for own in uses), 1)
        for vaccine, (store, order) in enumerate(zip(stores, orders, strict=True)):
            wanted = lacking[vaccine] + buffers * uses[vaccine][-1] - order
            extra = _spare_packs(
                store,
                use(vaccine, now + campaign.commitment, False),
                now,
                arrival,
                order,
                np.minimum(
                    np.ceil((wanted - DUST) / store.product.pack),
                    np.floor((space + DUST) / store.product.pack),
                ).clip(0),
            )
            order += extra
            space = space - extra
    return orders


def _spare_packs(store: Store, use: Floats, now: int, arrival: int, order: Floats, packs: Floats) -> Floats:
    """In doses: those of these `packs` that the centre has beyond what the places lack for this `use`."""
    pack = store.product.pack
    needed = np.maximum(np.ceil((store.required(use, now)[-1] - DUST) / pack) * pack, order).sum(axis=0)
    spare = np.floor((store.centre.in_date(arrival)[0] - needed) / pack).clip(0)
    return pack * in_proportion(np.minimum(packs.sum(axis=0), spare), packs)
