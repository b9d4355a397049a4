"""The units that a deck states. Analysis needs none; catalogue shapes and design codes do."""

from solvia_py.model.records import record

_POUND = 4.4482216152605
NEWTONS = {"LB": _POUND, "KIP": 1000 * _POUND, "N": 1.0, "KN": 1e3, "MN": 1e6}
METRES = {"IN": 0.0254, "FT": 0.3048, "MM": 0.001, "CM": 0.01, "M": 1.0}


@record
class Units:
    """The properties give the size of a customary unit in these units."""

    force: str  # a key of NEWTONS
    length: str  # a key of METRES

    @property
    def inch(self) -> float:
        return METRES["IN"] / METRES[self.length]

    @property
    def psi(self) -> float:
        return NEWTONS["LB"] / NEWTONS[self.force] / self.inch**2

    @property
    def ksi(self) -> float:
        return 1000 * self.psi

    def __str__(self) -> str:
        force = {"KN": "kN", "MN": "MN", "N": "N"}.get(self.force, self.force.lower())
        return f"{force} and {self.length.lower()}"
