"""The released name of `orchestration.commands.lifetime`."""

import sys

from orchestration.commands.lifetime import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.lifetime"]
