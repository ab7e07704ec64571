"""Run zoomlab from a checkout: `python main.py photo.jpg`."""

import sys

try:
    from engine.cli.main import main
except KeyboardInterrupt:
    sys.exit(130)

if __name__ == "__main__":
    sys.exit(main())
