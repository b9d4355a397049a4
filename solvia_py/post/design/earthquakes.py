"""Design combinations that hold a spectrum: a static state, and sizes that act either way."""

from solvia_py.post.commands.listings.combinations import RULES
from solvia_py.post.dynamics.spectra import QuadraticSum
from solvia_py.post.responses import Combined, Peak, Response, State


def split(response: Response) -> tuple[Response, Response | None]:
    """The static part of a sum of cases and spectra, and the size of the rest.

    Any other response is returned whole.
    """
    parts = _summands(response)
    peaks = [each for each in parts if isinstance(each, Peak) and _is_spectral(each)]
    states = [each for each in parts if isinstance(each, State)]
    if not peaks or len(peaks) + len(states) < len(parts):
        return response, None
    static = State(term for each in states for term in each.terms)
    return static, Combined([(1.0, each) for each in peaks], RULES["ABS"])


def _summands(response: Response, factor: float = 1.0) -> list[Response]:
    if isinstance(response, Combined) and response.rule is RULES["ADD"]:
        return [each for own, part in response.parts for each in _summands(part, factor * own)]
    return [response.scaled(factor) if isinstance(response, State | Peak) else response]


def _is_spectral(response: Response) -> bool:
    if isinstance(response, Peak):
        return _is_spectral(response.size)
    if isinstance(response, Combined):
        return all(_is_spectral(part) for _, part in response.parts)
    return isinstance(response, QuadraticSum)
