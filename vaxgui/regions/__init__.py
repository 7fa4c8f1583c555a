"""From a plan of the whole to a plan for each place: slots, invitations, vials and shipments."""
