import sys

from aisman_ros.cli.main import main

sys.exit(main())
