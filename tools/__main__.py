"""``python -m tools`` lists the maintainers' tools, and runs the one that is named.

A tool is a module here with a `main`. The first line of its docstring says what it does.
"""

import importlib
import pkgutil
import sys

import tools
from tests.shared import use_shared_data

NAMES = [tool.name for tool in pkgutil.iter_modules(tools.__path__) if tool.name[0] != "_"]

use_shared_data()
asked = sys.argv.pop(1) if len(sys.argv) > 1 else None
if asked in NAMES:
    sys.exit(importlib.import_module(f"tools.{asked}").main())
print("python -m tools TOOL [options]")
for name in NAMES:
    print(f"  {name:12}{importlib.import_module(f'tools.{name}').__doc__.splitlines()[0]}")
sys.exit(0 if asked in (None, "-h", "--help") else 2)
