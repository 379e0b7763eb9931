import os
from pathlib import Path

import pytest
from proof_schema import outline, validator

from ringnet.validator.proof import check

FITTING_FORMS = set()  # of the proofs that this process has held against the schema


def pytest_configure(config):
    config.addinivalue_line("markers", "forges_proofs: the proofs that this test gets accepted need not fit the schema")


@pytest.fixture(autouse=True)
def true_proofs_fit_the_schema(request):
    """Hold each proof that the checker accepts during a test against the schema, unless one of its form has been."""
    accepted, check_proof = {}, check._check

    def recording(instance, proof, expired):
        proved = check_proof(instance, proof, expired)
        copy, form = outline(proof)
        accepted[form] = copy
        return proved

    with pytest.MonkeyPatch.context() as patch:
        if not request.node.get_closest_marker("forges_proofs"):
            patch.setattr(check, "_check", recording)
        yield
    for form in accepted.keys() - FITTING_FORMS:
        validator().validate(accepted[form])
        FITTING_FORMS.add(form)


@pytest.fixture(scope="session")
def data():
    """The folder with tsplib/, cvrp/ and reference/. Tests that ask for it skip where it is absent."""
    folder = Path(os.environ.get("RINGNET_DATA", Path(__file__).parents[2] / "shared"))
    if not (folder / "tsplib").is_dir():
        pytest.skip(f"no benchmark data in {folder}; set RINGNET_DATA")
    return folder.resolve()
