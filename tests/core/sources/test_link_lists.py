"""What the columns and cells of a link list or a matrix mean."""

import numpy as np
import pytest

from ringnet import InputError

AUE_BERG_KM = 11.1195  # a tenth of a degree of latitude


def listing(headings, *cells, separator=";"):
    ends = [("Aue", "Berg"), ("Berg", "Dorf"), ("Dorf", "Aue")]
    rows = [f"from;to;{headings}", *(f"{u};{v};{cell}" for (u, v), cell in zip(ends, cells, strict=False))]
    return "\n".join(rows).replace(";", separator)


def priced(links):
    return {tuple(sorted(pair)): cost for pair, cost in zip(links.pairs.tolist(), links.costs.tolist(), strict=True)}


@pytest.mark.parametrize("separator", [";", "\t"])
@pytest.mark.parametrize(
    "cells",
    [
        ("534 €", "2.130 €"),
        ("$534", "$2,130"),
        ("£534.00", "£2,130.00"),
        ("CHF 534.–", "CHF 2'130.–"),
        ("Fr. 534", "Fr. 2’130"),
        ("534 zł", "2 130 zł"),
        ("534 kr.", "2.130 kr."),
        ("R$ 534,00", "R$ 2.130,00"),
        ("¥534", "¥2,130"),
        ("534円", "2,130円"),
        ("534 руб.", "2 130 руб."),
        ("Rs.534", "Rs.2,130"),
        ("534EUR", "2.130 €"),
        ("534,- €", "2.130,- €"),
        ("534", "2.130"),
        ("534", "2,130"),
    ],
)
def test_money(links_in, cells, separator):
    assert links_in(listing("cost", *cells, separator=separator)).costs.tolist() == [534, 2130]


@pytest.mark.parametrize(
    ("headings", "cells", "costs"),
    [
        ("cost", ("₹12,34,567", "₹500"), [1234567, 500]),
        ("Weight;Cost EUR", ("1;5", "2;6"), [5, 6]),
        ("Gewicht;Kosten (€)", ("1;5", "2;6"), [5, 6]),
        ("weight;CAPEX", ("1;5", "2;6"), [5, 6]),
        ("weight;USD", ("1;5", "2;6"), [5, 6]),
        ("km;Angebot", ("1;5 €", "2;6 €"), [5, 6]),
        ("cost centre;Prix", ("4711;5", "4712;6"), [5, 6]),
        ("Cost per month;capacity", ("5;10", "6;40"), [5, 6]),
        ("CAD length;비용", ("1;5", "2;6"), [5, 6]),
        ("cost;unit;available from", ("5;Sales;2031-04", "6;Field;2031-05"), [5, 6]),
        ("weight", ("5", "6"), [5, 6]),
        ("weight;distance", ("1;5", "1;6"), [5, 6]),
        ("cost;distance", (";5", ";6"), [5, 6]),
        ("Länge [m];Fasern", ("500;12", "600;24"), [500, 600]),
        ("length", ("1.5 km", "600 m"), [1.5, 0.6]),
        ("km;EUR/km", ("2;5", "3;6"), [10, 18]),
        ("Länge (km);Preis pro Meter", ("2;5", "3;6"), [10_000, 18_000]),
        ("length_m;price_per_km", ("2000;5", "3000;6"), [10, 18]),
        ("miles;costPerMile", ("2;5", "3;6"), [10, 18]),
        ("length (km);price per 100 m", ("2;5", "3;6"), [100, 180]),
        ("Länge;Kilometerpreis", ("12;5", "20;6"), [60, 120]),
        ("km;price", ("2;5 €/km", "3;6 €/m"), [10, 18_000]),
        ("km;price;unit", ("2;5;EUR/km", "3;6;EUR/km"), [10, 18]),
        ("km;cost per km;total cost", ("2;5;11", "3;6;19"), [11, 19]),
        ("price/km", ("2",), [2 * AUE_BERG_KM]),
        ("length (m)", ("", "7"), [1000 * AUE_BERG_KM, 7]),
    ],
)
def test_the_columns_that_give_the_cost(links_in, headings, cells, costs):
    assert links_in(listing(headings, *cells)).costs.tolist() == pytest.approx(costs, rel=1e-5)


@pytest.mark.parametrize(
    ("headings", "cells", "message", "options", "costs"),
    [
        ("cost", ("534", "2.131"), "may mean .* --decimal", {"decimal": "comma"}, [534, 2131]),
        ("cost (EUR)", ("1,125", "2,131"), "may mean .* --decimal", {"decimal": "comma"}, [1.125, 2.131]),
        ("capex;opex", ("1;2",), '"capex", "opex" .* --columns cost=', {"columns": {"cost": "OPEX"}}, [2]),
        ("km;unit price", ("2;3",), "--columns rate=", {"columns": {"rate": "unit price"}}, [6]),
        ("km;Angebot", ("2;3",), '"Angebot" .* --columns cost=', {"columns": {"cost": ""}}, [2]),
        ("km;setup cost;cost/km", ("2;3;4",), "part of the price", {"columns": {"rate": "cost/km"}}, [8]),
        ("air distance;route length", ("2;3",), "--columns length=", {"columns": {"length": "route length"}}, [3]),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(links_in, headings, cells, message, options, costs):
    with pytest.raises(InputError, match=message):
        links_in(listing(headings, *cells))
    assert links_in(listing(headings, *cells), **options).costs.tolist() == costs


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("cost;currency", ("1;EUR", "2;USD"), '"currency" holds "EUR", "USD"'),
        ("cost (EUR)", ("900", "$12"), "line 3: .* another currency than the heading"),
        ("cost", ("900", "1.2 MIO"), "line 3: .* not a number"),
        ("cost", ("900", "12k"), "line 3: .* not a number"),
        ("cost", ("900", "on request"), "line 3: .* not a number"),
        ("cost", ("900 €", "12 €/km"), "line 2: .* names no length"),
        ("length;EUR/km", ("12000;5",), "is not in km"),
        ("km;EUR/km", ("12;5", "13;"), "line 3: .* lacks its rate"),
        ("cost;available;required", ("1;no;yes",), "line 2: .* required, but not available"),
        ("cost;available", ("1;maybe",), "line 2: .* neither yes nor no"),
        ("cost;available", ("1;yes", "2;"), "line 3: .* no link says no"),
        ("cost;availble", ("1;no",), 'did you mean "available"'),
    ],
)
def test_refusals(links_in, headings, cells, message):
    with pytest.raises(InputError, match=message):
        links_in(listing(headings, *cells))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("cost;available", ("5;yes", "6;no", "7;")),
        ("cost;Verfügbar", ("5;WAHR", "tbd;FALSCH", "7;WAHR")),
        ("cost;is_available", ("5;1.0", ";0.0", "7;1.0")),
        ("cost;available?", ("5;x", "6;", "7;X")),
        ("cost;blocked", ("5;", "6;x", "7;")),
        ("cost;status", ("5;planned", "6;not available", "7;live")),
        ("cost;availability", ("5;Y", "6;N", "7;Y")),
        ("cost", ("5", "Inf", "7")),
        ("cost", ("5 €", "∞", "7 €")),
    ],
)
def test_unavailable_links(links_in, headings, cells):
    links = links_in(listing(headings, *cells))
    assert (priced(links), links.barred.tolist()) == ({(0, 1): 5, (0, 2): 7}, [[1, 2]])


@pytest.mark.parametrize(
    ("heading", "yes", "no"), [("required", "yes", ""), ("Pflicht", "ja", "nein"), ("must use", 1, 0)]
)
def test_required_links(links_in, heading, yes, no):
    assert links_in(listing(f"cost;{heading}", f"5;{no}", f"6;{yes}")).required.tolist() == [False, True]


def test_of_parallel_links_the_required_or_else_the_cheapest_counts(links_in):
    rows = ["1,2,9,", "2,1,4,", "1,2,inf,", "2,3,1,", "3,2,8,x", "3,3,0,", "1,3,inf,"]
    links = links_in("\n".join(["from,to,cost,required", *rows]))
    assert priced(links) == {(0, 1): 4, (1, 2): 8}
    assert (links.required.tolist(), links.barred.tolist()) == ([False, True], [[0, 2]])
    assert "line 7: left out 3-3" in links.notes[0] and "1-2, 2-3 listed at several costs" in links.notes[1]


def test_a_weight_that_says_nothing_is_pointed_out(links_in):
    assert "every link has the same weight" in links_in(listing("Weight", "1", "1")).notes[0]


def test_no_column_is_dropped_without_a_note(links_in):
    (note,) = links_in("from,to,cost,,owner,km\n1,2,5,spare,us,3").notes
    assert '"column 4", "owner", "km"' in note


@pytest.mark.parametrize(
    "text",
    [
        "Von;Nach;Kosten\nAue;Berg;5\nberg;DORF;6",
        "A-End,Z-End,MRC\n1.0,2.0,5\n002,3.000e+00,6",
        "From Site Name,To Site Name,Price\nAue,2,5\nBerg,3,6",
        "Tarjoukset\nmistä,mihin,hinta\nAue,Berg,5\nBerg,Dorf,6",
        "a,b,cost\n1,2,5\n2,3,6",
        "My links\nAue,Berg,5\nBerg,Dorf,6",
        "from,to,cost\n1,2,5\n2,3,6\nTotal,,11",
        ",from,to,cost\n0,1,2,5\n1,2,3,6",
    ],
)
def test_the_ends(links_in, text):
    assert priced(links_in(text)) == {(0, 1): 5, (1, 2): 6}


def test_a_misspelt_first_link_is_no_header(links_in):
    with pytest.raises(InputError):
        links_in("Aue,Breg\nBerg,Dorf\nDorf,Aue")


@pytest.mark.parametrize(
    "text",
    [
        ",Aue,Berg,Dorf,Eck,Furt\nAue,0,1,2,,4\nBerg,1,0,5,6,7\nDorf,2,5,0,8,9\nEck,,6,8,0,3\nFurt,4,7,9,3,0",
        "Prices\nfrom/to;1;2;3;4;5\n1;-;1;2;n/a;4\n2;;-;5;6;7\n3;;;-;8;9\n4;;;;-;3\n5;;;;;-",
        "EUR,Aue,Berg,Dorf,Eck\nBerg,1\nDorf,2,5\nEck,inf,6,8\nFurt,4,7,9,3",
        ",Aue,Berg,Dorf,Eck,Furt\nAue,0,1,2,0,4\nBerg,0,0,5,6,7\nDorf,0,0,0,8,9\nEck,0,0,0,0,3\nFurt,0,0,0,0,0",
        "Aue Berg Dorf Eck Furt\nFurt 4 7 9 3 0\nAue 0 1 2 0 4\nBerg 1 0 5 6 7\nDorf 2 5 0 8 9\nEck 0 6 8 0 3",
    ],
)
def test_matrices(links_in, text):
    expected = {(0, 1): 1, (0, 2): 2, (0, 4): 4, (1, 2): 5, (1, 3): 6, (1, 4): 7, (2, 3): 8, (2, 4): 9, (3, 4): 3}
    assert priced(links_in(text)) == expected


def test_a_matrix_of_ones_only_lists_the_links(links_in):
    links = links_in(",1,2,3,4\n1,0,1,0,1\n2,1,0,1,0\n3,0,1,0,1\n4,1,0,1,0")
    assert links.pairs.tolist() == [[0, 1], [0, 3], [1, 2], [2, 3]] and np.isnan(links.costs).all()


def test_zero_is_a_price_where_blanks_mark_the_missing_links(links_in):
    assert priced(links_in(",1,2,3,4\n1,,0,,5\n2,,,6,\n3,,,,7\n4")) == {(0, 1): 0, (0, 3): 5, (1, 2): 6, (2, 3): 7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",1,2,3,4\n1,0,5,6,7\n2,4,0,6,7\n3,6,6,0,1\n4,7,7,1,0", "line 2: .* the way back"),
        (",1,2,3,4\n1,5,6,7\n2,8,9\n3,1,2,3", "are the rows of the matrix shifted"),
        (",1,2,3,4\n1,0,5\n2,5\n3,6\n3,6", "line 5: .* a name of its own"),
    ],
)
def test_refused_matrices(links_in, text, message):
    with pytest.raises(InputError, match=message):
        links_in(text)
