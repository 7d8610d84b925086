"""What `onwing fit FILE` does, as a whole script on surpyval. The scale benchmark times it.

It fits a Weibull with Wald bounds, and does not test the fit.
"""

import sys
from importlib import import_module
from typing import Any

np: Any = import_module("numpy")
surpyval: Any = import_module("surpyval")

ages, events = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
model = surpyval.Weibull.fit(x=ages, c=1 - events.astype(int))
for name, value in zip(["alpha", "beta"], model.params, strict=True):
    print(name, value, model.param_cb(name, method="wald"))
