"""What the columns of a site list mean."""

import numpy as np
import pytest

from ringnet import InputError

ROWS = [("Aue", 48.125, 13.01), ("Berg", 48.21, 13.375), ("Dorf", 48.33, 13.22)]


def listing(header, row, layers=(1, 2, 3)):
    rows = (
        row.format(name=name, lat=lat, lon=lon, layer=at) for (name, lat, lon), at in zip(ROWS, layers, strict=True)
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Standort;Breitengrad;Längengrad;Ebene", "{name};{lat};{lon};{layer}"),
        ("Nom du site;Latitude (°N);Longitude (°E);Niveau", "{name};{lat};{lon};{layer}"),
        ("Nombre;Latitud;Longitud;Nivel", "{name};{lat};{lon};{layer}"),
        ("Название;Широта;Долгота;Уровень", "{name};{lat};{lon};{layer}"),
        ("名称;纬度;经度;层级", "{name};{lat};{lon};{layer}"),
        ("Telephely;GPS Lat;lon_wgs84;Network Tier", "{name};{lat};{lon};{layer}"),
        ("X;Y;name;lat;lon;layer", "500000;5300000;{name};{lat};{lon};{layer}"),
        ("name;X (deg);Y (deg);layer", "{name};{lon};{lat};{layer}"),
        ("name;lat;lon;layer;tier", "{name};{lat};{lon};sites_2026;{layer}"),
        ("name;lat;lon;layer;level", "{name};{lat};{lon};0;{layer}"),
        ("WKT;name;layer", "POINT ({lon} {lat});{name};{layer}"),
        ("geom,name,layer", "SRID=4326;Point Z({lon} {lat} 410),{name},{layer}"),
        ("name;coordinates;layer", "{name};{lat}, {lon};{layer}"),
        ("name;lon/lat;layer", "{name};({lon} {lat});{layer}"),
    ],
)
def test_headings(sites_in, header, row):
    sites = sites_in(listing(header, row))
    assert (sites.ids, sites.layers.tolist(), sites.metric) == (("Aue", "Berg", "Dorf"), [1, 2, 3], "haversine")
    assert sites.coords.tolist() == [[lon, lat] for _, lat, lon in ROWS]


@pytest.mark.parametrize(
    ("heading", "layers"),
    [
        ("tier", ("Core", "AGGREGATION", "access")),
        ("layer", ("backbone", "core", "edge")),
        ("Ebene", ("Kernnetz", "Verteilung", "Zugang")),
        ("level", ("Tier 1", "L2", "3 - access")),
        ("level", ("1E+00", "2.0", "3.000000000000000000e+00")),
        ("level", ("I", "II", "III")),
        ("role", ("core router", "metro", "access site")),
    ],
)
def test_names_of_layers(sites_in, heading, layers):
    assert sites_in(listing(f"name,{heading}", "{name},{layer}", layers)).layers.tolist() == [1, 2, 3]


def test_layers_may_be_left_open_only_if_something_fills_them_in(sites_in):
    text = listing("name,tier", "{name},{layer}", ("core", "", "access"))
    assert sites_in(text, layers="some").layers.tolist() == [1, 0, 3]
    with pytest.raises(InputError, match="line 3: tier is empty"):
        sites_in(text)


def test_unknown_layers_matter_only_if_they_are_needed(sites_in):
    text = listing("name,tier", "{name},{layer}", ("gold", "silver", "bronze"))
    assert sites_in(text, layers="none").layers is None
    with pytest.raises(InputError, match=r'line 2: tier "gold" .* core, aggregation and access'):
        sites_in(text)


def test_columns_by_the_users_word(sites_in):
    text = listing("Plan\nk1;k2;k3, fok;layer", "{name};{lat};{lon};{layer}")
    sites = sites_in(text, columns={"id": "K1", "latitude": "k2", "longitude": "k3, fok", "layer": ""})
    assert (sites.ids[0], sites.coords[0].tolist(), sites.layers) == ("Aue", [13.01, 48.125], None)
    with pytest.raises(InputError, match='id="k9" fits none of the columns, which are "k1", "k2"'):
        sites_in(text, columns={"id": "k9", "latitude": "k2"})
    with pytest.raises(InputError, match="--columns id="):
        sites_in("k1;k2\na;1")


def test_a_site_has_both_coordinates_or_none(sites_in):
    assert np.isnan(sites_in("id,x,y,altitude\na,1,2,3\nb,,,4").coords).tolist() == [[False, False], [True, True]]
    with pytest.raises(InputError, match='line 3: "y" is empty'):
        sites_in("id,x,y\na,1,2\nb,3,")


def test_wkt_in_metres_lies_in_a_plane(sites_in):
    assert sites_in("id,wkt\na,POINT(500000.5 5300000.1)").metric == "euclidean"


@pytest.mark.parametrize(("name", "encoding"), [("Бор", "cp1251"), ("Łódź", "cp1250"), ("東京", "shift_jis")])
def test_encodings(sites_in, name, encoding):
    for actual in (encoding, "utf-8", "utf-16"):
        assert sites_in(f"id,x,y\n{name},1,2".encode(actual), encoding=encoding).ids == (name,)


def test_a_guessed_code_page_names_the_option(sites_in):
    with pytest.warns(UserWarning, match="--encoding"):
        sites_in("id,x,y\nБор,1,2".encode("cp1251"))
