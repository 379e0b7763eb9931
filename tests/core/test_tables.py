"""Site lists, link lists and edge lists: what their cells mean, and what is refused as ambiguous."""

import numpy as np
import pytest

from ringnet import InputError, Solution, read_solution, write_solution
from ringnet.files.sources.sites import read_links, read_sites

TRIANGLE = [[1, 2], [2, 3], [3, 1]]


@pytest.fixture(scope="module")
def sites(samples):
    return read_sites(samples / "sites.csv")


@pytest.mark.parametrize(
    "row", ["a;-48,25;16,5", "a;-48.250;16.500", "a;48,25° S;16,5 E", "a;48°15'S;16°30'00\"E", "a;−48.25;E 16.5"]
)
def test_latitude_and_longitude(saved, row):
    found = read_sites(saved("s.csv", f"Site name;Lat;Longitude (deg)\n{row}\n"))
    assert (found.metric, found.coords.tolist()) == ("haversine", [[16.5, -48.25]])


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("id;x;y\na;1,234;5", [1.234, 5]),
        ("id,x,y\na,1.234,5", [1.234, 5]),
        ("id;x;y\na;1.234;5.678,5", [1234, 5678.5]),
        ("id;x;y\na;1.234;5.5", [1.234, 5.5]),
        ('id,x,y\na,"1,234","5,678.5"', [1234, 5678.5]),
        ("id;x;y\na;1 234,5;1'000", [1234.5, 1000]),
    ],
)
def test_the_other_numbers_settle_an_ambiguous_one(saved, text, point):
    assert read_sites(saved("s.csv", text)).coords.tolist() == [point]


def test_unused_columns_are_named(saved):
    assert '"owner"' in read_sites(saved("s.csv", "id,x,y,owner\na,1,2,b")).notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id;x;y\na;1.234;5", "line 2: .* may mean 1.234 or 1234"),
        ('id,x,y\na,"1,234",5', "line 2: .* may mean 1.234 or 1234"),
        ("id,x,y\na,1,5,2,5", "line 2: 5 cells, but the header has 3"),
        ("id,x,y,layr\na,1,2,1", 'line 1: unknown column "layr"; did you mean "layer"'),
        ("id,x,y,layer\na,1,2,two", 'line 2: layer "two" is not a whole number'),
        ("id,x,y\na,1,2\n\na,3,4", 'line 4: site "a" is listed twice, first on line 2'),
        ("id,x,y\na,1,2\nb,3,4\nTotal,4,6", 'line 4: "Total" looks like a row of sums'),
        ("id,lat,lon\na,116.4,39.9", "line 2: .* outside -90..90"),
        ("id,x,lat\na,1,2", "either x and y or latitude and longitude"),
        ('id,x,y\n"a,1,2\nb,3,4', "line 2: a quotation mark is not closed"),
        (b"PK\x03\x04...", "damaged or encrypted archive"),
        (b"id,x,y\nZo\xeb,1,2\n" + "Mühle,3,4".encode(), "line 2: is damaged"),
    ],
)
def test_refused_sites(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_sites(saved("s.csv", text))


def test_a_guessed_code_page_is_announced(saved):
    with pytest.warns(UserWarning, match="line 2: not UTF-8, so read as Windows-1252"):
        assert read_sites(saved("s.csv", "id,x,y\nMühle,1,2".encode("cp1252"))).ids == ("Mühle",)


@pytest.mark.parametrize(
    "text",
    [
        "Site A;Site B;Fibre cost EUR\n1;MÜHLE;€ 1.250,50\n2;old  town;",
        "1,Mühle,1250.5\n2,Old Town",
        "source,target,price\n1,Mühle,1250.5\n2,Old Town,\nMühle,1,1250.5",
    ],
)
def test_links(saved, sites, text):
    links = read_links(saved("l.csv", text), sites)
    assert links.pairs.tolist() == [[0, 3], [1, 4]]
    np.testing.assert_array_equal(links.costs, [1250.5, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,cots\n1,2,5", 'did you mean "cost"'),
        ("from,to,offer\n1,2,5", 'if "offer" holds the costs, give --columns cost='),
        ("from,to,cost\n1,Old Twon,5", 'line 2: .* did you mean "Old Town"'),
        ("from,to,cost\n1,2,$5\n2,3,€6", "line 3: .* another currency"),
        ("from,to,cost\n1,2,-5", "line 2: .* negative"),
    ],
)
def test_refused_links(saved, sites, text, message):
    with pytest.raises(InputError, match=message):
        read_links(saved("l.csv", text), sites)


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1",
        "# a comment\n1\t2\t0.5\n2\t3\t7\n3\t1\t1e3\n",
        "1 2 0,5\n2 3 7,25\n3 1 10,5\n",
        "1;2;0,5\n2;3;7,25\n3;1;10,5\n",
        "(1, 2),\n(2, 3),\n(3, 1)",
        "1-2\n2-3\n3-1",
        "1 -- 2\n2 -- 3\n3 -- 1",
        "u,v,used\n1,2,1\n1,4,0\n2,3,1\n3,1,1",
        "edges: [[1, 2], [2, 3], [3, 1]]",
    ],
)
def test_edge_lists(saved, text):
    assert read_solution(saved("design.txt", text)).edges.tolist() == TRIANGLE


@pytest.mark.parametrize("title", ["My design", "Cost: 12.5", "Solution 1", "von,nach"])
def test_a_heading_that_could_be_an_edge_is_announced(saved, title):
    separator = "," if "," in title else " "
    with pytest.warns(UserWarning, match="line 1: .* is read as a heading"):
        solution = read_solution(saved("design.txt", title + "\n1 2\n2 3\n3 1".replace(" ", separator)))
    assert solution.edges.tolist() == TRIANGLE


def test_an_edge_to_a_stranger_is_kept_for_the_validator(saved):
    assert read_solution(saved("design.txt", "ghost 1\n1 2\n2 3\n3 1")).edges.tolist() == [["ghost", 1], *TRIANGLE]


def test_csv_holds_no_live_formula_and_reads_back(tmp_path):
    solution = Solution(edges=[("=1+1", -5), ("@a", 'b, "c"'), ("'=x", "007")])
    write_solution(solution, tmp_path / "design.csv")
    assert (tmp_path / "design.csv").read_text().splitlines()[:2] == ["from,to", "'=1+1,-5"]
    assert read_solution(tmp_path / "design.csv") == solution
