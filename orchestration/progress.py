"""The released name of `orchestration.commands.progress`."""

import sys

from orchestration.commands.progress import *  # noqa: F403

sys.modules[__name__] = sys.modules["orchestration.commands.progress"]
