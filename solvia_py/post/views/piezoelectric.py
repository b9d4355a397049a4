"""The results of a solid, then the electric field and the electric displacement."""

from solvia_py.elements.piezoelectric import Elements
from solvia_py.post.views import continuum
from solvia_py.post.views.fields import vector_view
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    elements = Elements(chosen.block, chosen.session.model)
    electric = [
        vector_view(chosen, n, elements.rule, elements.mapped) for n in ("EFIELD", "DFIELD")
    ]
    return continuum.views(chosen) + electric
