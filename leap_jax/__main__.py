import sys

from leap_jax.cli.main import main

sys.exit(main())
