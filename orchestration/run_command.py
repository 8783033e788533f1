"""The released name of `orchestration.commands.run`."""

import sys

from orchestration.commands.run import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.run"]
