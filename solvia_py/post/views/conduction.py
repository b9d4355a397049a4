"""The heat flux, per area."""

from solvia_py.elements.conduction import Elements
from solvia_py.post.views.fields import vector_view
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    elements = Elements(chosen.block, chosen.session.model)
    return [vector_view(chosen, "TFLUX", elements.rule, elements.mapped)]
