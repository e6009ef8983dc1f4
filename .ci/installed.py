"""Check an installation without extras: installed.py CHECKOUT."""

import math
import pickle
import subprocess
import sys
import warnings
from importlib import resources
from pathlib import Path

import numpy as np

import antilimit as al
from antilimit.testing import check_method

warnings.simplefilter("error")
checkout = Path(sys.argv[1])
assert checkout not in Path(al.__file__).parents

names = [*al.methods(), *al.methods(kind="vector")]
packages = {type(al.get(name)).__module__.split(".")[0] for name in names}
for folder in (checkout / "plugins").iterdir():
    package = f"antilimit_{folder.name}"
    assert package in packages | {"antilimit_catalogue"}, f"{package} provides no method"
    assert resources.files(package).joinpath("py.typed").is_file()
assert len(al.catalogue()) >= 100
for name in names:
    check_method(name)

coefficients = [(-1) ** n / (n + 1) for n in range(16)]
assert abs(al.sum_series(coefficients, method="drummond").value - math.log(2)) < 1e-7
precise = al.sum_series(al.catalogue()["ln2"].take(50), digits=40)
assert pickle.loads(pickle.dumps(precise)) == precise
z = np.linspace(0.1, 1, 60_000)
assert np.allclose(al.sum_series(coefficients, z, "epsilon").value, np.log1p(z) / z)
command = Path(sys.executable).with_name("antilimit")
subprocess.run([command, "predict", "--example", "ln2", "--method", "drummond"], check=True)
print(f"{len(names)} methods work as installed")
