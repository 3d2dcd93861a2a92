"""The words, in lower case, by which users' data says yes and no."""

YES = {"yes", "y", "true", "t", "1", "1.0", "x", "✓", "ja", "oui", "si", "sí", "wahr", "vrai"}
NO = {"no", "n", "false", "f", "0", "0.0", "", "-", "nein", "nee", "non", "falsch", "faux"}
