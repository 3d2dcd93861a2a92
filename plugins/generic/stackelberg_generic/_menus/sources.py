"""Tell which followers need a menu, and which of those show their options only by responding.

An *opaque* follower has no method `options`, and no plugin has a lister for its class.
"""

from stackelberg import Run, plugins


def wanted_positions(run: Run) -> list[int]:
    """Return the positions of the followers who can pay anything, or must be served."""
    stakes = run.game.demands if run.game.rules.serve_all else run.margins
    return [position for position, stake in enumerate(stakes) if stake > 0]


def opaque_positions(run: Run) -> list[int]:
    """Return those of the `wanted_positions` whose followers are opaque."""

    def find() -> list[int]:
        listers = plugins.listers()
        followers = run.game.followers
        return [
            position
            for position in wanted_positions(run)
            if type(followers[position]) not in listers
            and not getattr(followers[position], "options", None)
        ]

    return run.shared("generic.opaque", find)
