"""The same site with other rules or another fleet."""

from core.site.config import Site


def with_service(site: Site, **rules: object) -> Site:
    return site.changed(service=site.service.model_copy(update=rules))


def with_fleet_of(site: Site, cars: int) -> Site:
    """Return the site with so many cars, in about the same mix of sizes, homes and shifts."""
    fleet = site.vehicles
    alike_together = sorted(
        enumerate(fleet), key=lambda item: (item[1].seats, item[1].home, repr(item[1].shift))
    )
    picked = sorted(alike_together[(2 * i + 1) * len(fleet) // (2 * cars)][0] for i in range(cars))
    renamed = (fleet[index].model_copy(update={"name": f"V{n}"}) for n, index in enumerate(picked, 1))
    return site.changed(vehicles=tuple(renamed))
