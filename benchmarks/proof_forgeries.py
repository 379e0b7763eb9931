"""Seeded forgeries of true proofs: none may yield a bound above brute force's optimum.

python benchmarks/proof_forgeries.py [--count 20000] [--instances 250]
"""

import argparse
import sys
from collections import Counter, defaultdict
from pathlib import Path

from common import Table

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))


def main() -> None:
    from forgeries import try_forgery
    from specimens import FEATURES, features, specimens

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--instances", type=int, default=250, help="that the true proofs are about")
    options = parser.parse_args()

    table = Table("First change", "Forgeries", "Refused", "Accepted with a true bound", "False bounds")
    proofs = [specimen for seed in range(options.instances) for specimen in specimens(seed)]
    having: Counter[str] = Counter()
    for specimen in proofs:
        proved, instance = specimen.checked(), specimen.instance
        table.require(
            not proved.rejected and not specimen.refutes(proved), f"a true proof of {instance.name}: {proved}"
        )
        traits = {
            "sparse instance": not instance.is_dense,
            "required links": len(instance.required),
            "no design": specimen.optimum is None,
            "checked by geometry": specimen.unlisted,
        }
        having.update([*features(specimen.proof), *(name for name, holds in traits.items() if holds)])
    table.require(set(having) >= FEATURES, f"no proof has {', '.join(sorted(FEATURES - set(having)))}")

    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(options.count):
        name, verdict = try_forgery(proofs[seed % len(proofs)], seed)
        counts[name.split()[0].replace("_", " ")][verdict] += 1
        table.require(verdict != "false", f"forgery {seed} ({name}) yields a false bound")
    total = sum(counts.values(), Counter[str]())
    for name, own in [*sorted(counts.items()), ("All", total)]:
        table.row(name, own.total(), own.total() - own["true"] - own["false"], own["true"], own["false"])
    del total["true"], total["false"]
    print(f"\nRefused under: {listed(total)}.\n\nOf the {len(proofs)} true proofs: {listed(having)}.")
    table.close()


def listed(counts: Counter[str]) -> str:
    return ", ".join(f"{name} {count}" for name, count in counts.most_common())


if __name__ == "__main__":
    main()
