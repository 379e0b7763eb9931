import pytest

from ringnet.files.sources.hints import Hints
from ringnet.files.sources.sites import read_links, read_sites

SITES = """id,name,lat,lon,layer
1,Aue,48.0,13.0,1
2,Berg,48.1,13.0,1
3,Dorf,48.0,13.2,1
4,Eck,48.2,13.1,2
5,Furt,48.3,13.3,2
6,Grub,48.4,13.0,3
7,Hof,48.5,13.2,3
"""


@pytest.fixture
def sites(saved):
    return read_sites(saved("sites.csv", SITES))


@pytest.fixture
def links_in(saved, sites):
    """A function from the text of a link list, and options, to its links among the seven sites."""
    return lambda text, **options: read_links(saved("links.csv", text), sites, Hints(**options))


@pytest.fixture
def sites_in(saved):
    return lambda text, **options: read_sites(saved("s.csv", text), Hints(**options))
