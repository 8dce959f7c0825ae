"""The config's addresses. They may hold passwords, so no message repeats one."""

import re
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import SplitResult, urlsplit

from core.site.values import text
from core.text import fold


def _read_url(value: object, schemes: tuple[str, ...], fix: str) -> SplitResult:
    with suppress(ValueError):
        url = urlsplit(text(value))
        if url.scheme in schemes and url.hostname and url.port != 0 and " " not in url.geturl():
            return url
    raise ValueError(f"this address cannot be used; write it as {fix}")


def api_url(value: object) -> str:
    url = _read_url(value, ("https", "http"), '"https://api.telegram.org"').geturl().rstrip("/")
    if url.endswith("/bot"):
        raise ValueError('"/bot" and the token are added to this address; remove "/bot" from its end')
    return url


def proxy_url(value: object) -> str:
    schemes = ("http", "https", "socks5", "socks5h")
    return _read_url(value, schemes, '"http://host:port" or "socks5://host:port"').geturl()


def webhook_url(value: object) -> str:
    url = _read_url(value, ("https", "http"), '"https://bot.example.com/telegram"')
    if url.scheme == "http" and not is_loopback(url.hostname or ""):
        raise ValueError("Telegram calls only https addresses; start it with https://")
    return url.geturl()


def tiles_url(value: object) -> str:
    fix = '"https://tiles.example.com/{z}/{x}/{y}.png"'
    url = _read_url(value, ("https", "http"), fix).geturl()
    if not all(part in url for part in ("{z}", "{x}", "{y}")):
        raise ValueError(f"this address must say where a tile's numbers go; write it as {fix}")
    return url


def web_url(value: object) -> str:
    return _read_base_url(value, '"https://rides.example.com"')


def board_url(value: object) -> str:
    return _read_base_url(value, '"https://rides.example.com/board"')


def _read_base_url(value: object, fix: str) -> str:
    url = _read_url(value, ("https", "http"), fix)
    if url.query or url.fragment or url.username:
        raise ValueError(
            f"a secret is added to this address, so it must end with its path; write it as {fix}"
        )
    return url.geturl().rstrip("/")


def osrm_url(value: object) -> str:
    fix = '"http://127.0.0.1:5000"'
    url = _read_url(value, ("https", "http"), fix)
    if url.query or url.fragment or re.search("/(table|route)/v1", url.path):
        raise ValueError(f"the request is added to this address, so leave it out; write it as {fix}")
    return url.geturl().rstrip("/")


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


def host_and_port(value: object) -> str:
    match = re.fullmatch(r"(?:[\w.-]+|\[[0-9a-f:]+\]):(\d{1,5})", fold(str(value)), re.ASCII)
    if not match or not 0 < int(match[1]) < 2**16:
        raise ValueError('this is not a host and a port; write it as "127.0.0.1:8080"')
    return match[0]


def database_url(value: object) -> str:
    url = value.strip() if isinstance(value, str) else ""
    sqlite = r"sqlite:///(?!:memory:)[^?\x00-\x1f]+(\?.*)?"
    postgres = r"postgresql\+psycopg://([^/]*@)?([^:/?@]*|\[[\da-fA-F:]+\])(:\d{1,5})?([/?].*)?"
    if not (re.fullmatch(sqlite, url) or re.fullmatch(postgres, url)):
        raise ValueError(
            'this database cannot be used; write "sqlite:///ridebot.db"'
            ' or "postgresql+psycopg://user:password@host/name"'
        )
    return url
