"""Find the installed plugins, and look up what they provide.

`hooks` states what a plugin may provide. `discovery` loads and checks each plugin once, and
`lookup` finds things by name. `options` sets the typed options of what was found, and
`function_leaders` lets a plain function serve as a leader. `description` says in one line what a
game is, with the help of the plugins' families.
"""
