"""The released name of `orchestration.commands.check`."""

import sys

from orchestration.commands.check import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.check"]
