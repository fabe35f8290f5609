import sys

from wearline.cli.main import main

sys.exit(main())
