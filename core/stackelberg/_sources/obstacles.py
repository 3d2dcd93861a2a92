"""The error for a file that may well be part of a game, but that we cannot get at."""

from stackelberg._base.errors import InputError


class ObstacleError(InputError):
    """A limit on size, or a fault of its archive, keeps a file from being read.

    Other unreadable files, such as pictures, are plainly no part of a game. So only this error
    is reported when the remaining files make no game.
    """
