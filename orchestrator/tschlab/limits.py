"""Bounds on input, set above real use, so that a slip is refused at once."""

CAMPAIGN_BYTES = 4 * 2**20
TABLE_BYTES = 2**20
SELECTOR_BYTES = 2**20
HELPER_FILES = 200  # that a Python file imports from its own folder
TRACE_BYTES = 256 * 2**20  # after unpacking
TRACE_NODES = 2_000
TRACE_DAYS = 450
NESTING = 32
VALUES = 500_000  # in a campaign file, with aliases expanded
POINTS = 100_000
RUNS = 1_000_000  # in a whole campaign
INTERFERERS = 200
FLOWS = 1_000
NODE_GROUPS = 1_000
SHEET_GROUPS = 5_000  # rows of a sheet that differ in their settings
EVENTS = 10_000
POSITIONS_BYTES = 8 * 2**20
IMPORT_BYTES = 16 * 2**20  # of another simulator's configuration
IMPORT_LINKS = 200_000  # in one direction each
IMPORT_POINTS = 1_000
NODES = 50_000  # as MAX_NODES in tsch-network.h
TITLE_LINES = 200  # above the header of a sheet of positions
LABEL_LENGTH = 80
JOBS = 1_024
PORTRAIT_POINTS = 200  # that keep pictures of run 1, which are several times its other tables
