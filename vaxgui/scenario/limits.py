"""The largest scenario that is accepted. Anything larger is refused before any work is done."""

FILE_BYTES = 20_000_000
FIRST_DOSE_PERIODS = 732
WAVES = 100
VACCINES = 10
GROUPS = 100
RULES = 500  # rows of boosters, and of a vaccine's eligibility or switches
GROUP_WAVES = 2_000  # groups that differ × waves
GROUP_CELLS = 5_000_000  # groups that differ × regions × periods × vaccines
REGIONS = 1_000
REGION_CELLS = 1_000_000  # regions × periods × vaccines
INTERVAL_PERIODS = 366
DATE_PAIRS = 1_000_000  # first-dose periods × allowed intervals, over all vaccines; a larger file still opens
BOOKING_CURVE_PERIODS = 366
DELIVERIES_PER_VACCINE = 2_000
SHELF_LIFE_DAYS = 36_500
MAPPINGS = 30
ROWS = 50_000
PEOPLE = 10**10
DOSES = 10**11
TEAMS = 1_000_000
TEAM_DOSES = 10_000
COST = 10**6
FIRST_YEAR = 1950
LAST_YEAR = 2200
