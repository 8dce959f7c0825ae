"""How long a drive takes at a given minute: by the site's table, its traffic, and what was learnt."""
