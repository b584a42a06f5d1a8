import json
from pathlib import Path

from .plants import Plant

PLANTS = [Plant(**row) for row in json.loads(Path(__file__).with_name("seed.json").read_text())]
