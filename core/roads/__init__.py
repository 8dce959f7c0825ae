"""How long a drive takes if it sets off at a given minute: by the site's table, its traffic, and what was seen."""
