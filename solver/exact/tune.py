import os
from collections import Counter

P = dict(edge=-1, scale=2, primal=1, bits=4, per_task=4, batch=150, keep=1500, most=3000, smooth=0.0, tail=0.03, early=0.03, sr=40, srnode=4,
 srviol=0.1, cands=16, iters=100, log=0, degree=10, fix=0.85, width=32, roottail=0.01, cap=20, links=150, lviol=0.02, search=10, rf=0, x=0, y=0, z=0)
for item in os.environ.get("P", "").split():
    k, v = item.split("="); assert k in P; P[k] = float(v) if "." in v else int(v)
STAT = Counter()
