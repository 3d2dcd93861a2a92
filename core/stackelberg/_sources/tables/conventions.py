"""Hold what the user has settled about the tables of one game."""

import attrs

from stackelberg._sources.tables.given_roles import GivenRoles
from stackelberg._sources.tables.spellings import Spellings


@attrs.frozen
class Conventions:
    """What all tables of one game share.

    Attributes:
        roles: The roles that the user has given to columns.
        spellings: The labels that have been met so far, so that they match across tables.
    """

    roles: GivenRoles = attrs.Factory(GivenRoles)
    spellings: Spellings = attrs.Factory(Spellings)
