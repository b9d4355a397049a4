"""A crack is part of the mesh; all else that the model keeps of it is a zone of its tips."""

CRACK_TIPS = "CRACKTIPS"
