"""The leader `response-search`: a search that needs only the followers' responses.

It lists no menus, so it suits followers with far too many options to list. From the outside in:

- `leaders` has the leader, and `search` drives one walker on each core. Start there.
- A `walker` takes turns between `sweeps`, which anneal one price at a time, and for a single
  follower `hops` from one set of sold items to another.
- `lines` says which prices a sweep moves together, and `switches` where followers change options.
- `pricing` finds the best prices at which the followers keep their choices.
- `questions` asks the followers, and `position` holds prices with the answers to them.

A follower may take a microsecond to answer, or many seconds. So each method is a generator that
yields after every *step*, in which the followers were asked at most once each. The driver can then
stop after any step, hand in the best prices, and go on later.
"""
