"""From the pooled schedule to one for each place: slots, invitations, vials and shipments."""
