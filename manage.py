#!/usr/bin/env python3
import sys

if __name__ == "__main__":
    from argparse import Namespace

    from calc.basics.errors import InputError
    from noiseapp.cli import manage_command

    try:
        manage_command.run(Namespace(words=sys.argv[1:]))
    except InputError as error:
        sys.exit(str(error))
