"""The map of a congested network, and a report's parts on its delay, its flows and who pays."""
