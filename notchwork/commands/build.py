"""notchwork build"""

import os

from notchwork.commands.summary import summary
from notchwork.console import Console
from notchwork.nightly import run_night
from notchwork.request import Request


def build(request: Request) -> None:
    console, output = Console(f"Building {os.path.normpath(request.config)}"), request.output
    if run_night(request, console):
        console.say(summary(output))
    else:
        console.say(f"Nothing to do: the inputs, settings and version are unchanged since {output.database} was built.")
        console.say("Use --force to build anyway.")
