"""The released name of `orchestration.commands.ui`."""

import sys

from orchestration.commands.ui import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.ui"]
