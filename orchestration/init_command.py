"""The released name of `orchestration.commands.init`."""

import sys

from orchestration.commands.init import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.init"]
