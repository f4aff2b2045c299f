import sys

from noiseapp.cli.main import main

sys.exit(main())
