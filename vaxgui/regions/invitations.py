"""Who may want a first dose at each place, and each wave's invitations in step with the places' slots."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.moments import demand_of
from vaxgui.planning.plan import Plan
from vaxgui.regions.sites import Sites
from vaxgui.sharing import DUST, levelled


class Invitations:
    def __init__(self, sites: Sites, plan: Plan) -> None:
        self._sites, self._plan = sites, plan
        demand = demand_of(plan.scenario)
        sent, each = len(demand.sent), demand.per_invitation()
        self._offsets, self._each = demand.offsets[sent:], each[:, sent:]
        invited = sites.invited
        self._uninvited = sites.population - invited
        # Place × period: bookings that need no further invitation.
        self._assured = np.outer(invited / max(invited.sum(), 1), each[:, :sent] @ demand.sent)
        self._assured[:, 0] += sites.waiting

    def most_wanted(self) -> Floats:
        """The first doses that each place could fill, with its part of the plan's spare slots."""
        planned = self._plan.invitations
        response = self._each.sum(axis=0) @ planned / max(planned.sum(), 1)
        willing = self._assured.sum(axis=1) + self._uninvited * response
        if not willing.any():
            willing = self._sites.population
        return np.asarray(np.ceil(willing * max(1, self._plan.first.sum() / willing.sum()) - DUST))

    def shared(self, first: Floats) -> Floats:
        """Place × wave, from first-dose slots as place × period. The whole's slots are filled in the order
        of invitation, and each wave goes where the slots are that its people would fill."""
        sites, planned = self._sites, self._plan.invitations
        slots = np.cumsum(np.pad(first, ((0, 0), (1, 0))), axis=1)
        total, response = slots.sum(axis=0), self._each.sum(axis=0)
        booking, left = self._assured.sum(axis=1), self._uninvited.copy()
        invitations = np.zeros((len(sites), len(planned)))
        for wave in np.argsort(self._offsets, kind="stable"):
            until = np.interp(booking.sum() + planned[wave] * response[wave], total, np.arange(len(total)))
            part = until - int(until)
            by_then = slots[:, int(until)] * (1 - part) + slots[:, int(np.ceil(until))] * part
            wanted = (by_then - booking) / max(response[wave], 0.01)
            invitations[:, wave] = levelled(float(planned[wave]), wanted, sites.population, left)
            left -= invitations[:, wave]
            booking += invitations[:, wave] * response[wave]
        return invitations

    def bookings(self, invitations: Floats) -> Floats:
        """Mean bookings as place × period. People already waiting count in the first."""
        return np.asarray(self._assured + invitations @ self._each.T)
