"""The sizes above which ringnet refuses its input. All lie well above real use."""

MAX_FILE_BYTES = 512 * 2**20  # also after unpacking a gzip file or an archive
MAX_NODES = 5_000_000
MAX_EDGES = 10_000_000  # that an instance lists
MAX_VALUES = 60_000_000  # in one file, counted by their separators before anything is parsed
MAX_NESTING = 32  # lists and mappings inside each other
MAX_ALIAS_VALUES = 1_000_000  # that the aliases of one YAML file expand to
MAX_EXPANDED_EDGES = 5_000_000  # of a dense instance turned into a networkx graph or GraphML
MAX_FLOW_COEFFICIENTS = 20_000_000  # of the flow model
