"""Reinforced concrete of normal weight to ACI 318-02, with the load factors of its chapter 9."""

EDITION = "ACI 318-02"
