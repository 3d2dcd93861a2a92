"""Menus: each follower's options, listed once and then shared by all methods of this plugin.

An *option* is a set of items with a fixed cost. A follower takes the option whose fixed cost plus
prices is least. Its *menu* holds every option that is not *dominated* by another that costs no more
and needs only some of its items. The first has no items, and is called the *outside option*. An
*entry* is one item of one option, and its *limit* is a price of that item above which the option is
never taken. To *close* an item is not to offer it.

- `collecting` gets a menu for each follower. Start there.
- `sources` tells which followers are *opaque*: they show their options only by responding.
- `response_listing` lists those, with a `response_tree` for each.
- `listing` makes a menu of a follower's options.
- `table` joins all menus in flat arrays, in the `units` that the methods compute in.
- `lookups` reads that table from inside kernels.
- `trie` arranges long menus so that a scan can skip most of them.
- `settings` has what the leaders over menus declare alike.
"""
