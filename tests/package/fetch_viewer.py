"""Fetches the viewer's page, each file that it or a script names, and a tile.

usage: fetch_viewer.py URL
"""

import re
import sys
from urllib.parse import urljoin
from urllib.request import ProxyHandler, Request, build_opener

fetched = {}


def fetch(url):
    if url in fetched:
        return
    request = Request(url, headers={"Accept": "text/html"})
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        fetched[url] = response.read()
    assert fetched[url], url
    for name in re.findall(rb'(?:src=|href=|from )"([\w./]+\.(?:js|css))"', fetched[url]):
        fetch(urljoin(url, name.decode()))


fetch(sys.argv[1])
fetch(sys.argv[1] + "tiles/0/0/0.pbf")
names = {url.rpartition("/")[2] for url in fetched}
assert names >= {"viewer.js", "viewer.css", "panel.js", "leaflet.js", "leaflet.css"}, names
