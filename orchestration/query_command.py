"""The released name of `orchestration.commands.query`."""

import sys

from orchestration.commands.query import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.query"]
