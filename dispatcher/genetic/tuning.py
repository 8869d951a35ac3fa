import json
import os
from types import SimpleNamespace

TUNING = dict(
    removed=10.0,
    string=10.0,
    split=0.5,
    sparing=0.9,
    blink=0.01,
    tails=0.1,
    opening=0.02,
    closing=0.01,
    aimed=0.5,
    recalled=6,
    near=20,
    large=24,
    waiting=0.2,
    warp=1.0,
)
K = SimpleNamespace(
    margin=0.1, tidy=1e4, power=1.5, rest=0.03, gshare=1.0, gcap=40, churn=0.1, prize=1.0, prior=0.02, horizon=1.0, skew=1.0, lag=0.02, hold=0,
    draw=0.5,
    drawmax=10,
    look=0.3,
    spmin=1.5e8,
    mip=400,
    alike=0.1,
    squeeze_heat=3.0,
    hot=2.0,
    cold=0.03,
    warm=0.5,
    child=0.3,
    shrink=0.6,
    founders=0.4,
    per=3e4,
    most=8,
    sp=0.15,
    childshare=0.25,
    spend=0.5,
    pool=3000,
    later_pop=1,
    squeeze=0.5,
    focus=200,
)
for key, value in json.loads(os.environ.get("TUNE", "{}")).items():
    if key in TUNING:
        TUNING[key] = value
    else:
        setattr(K, key, value)
