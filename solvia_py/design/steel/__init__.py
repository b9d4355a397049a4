"""Steel members to ANSI/AISC 360-10, by load and resistance factor design."""

EDITION = "AISC 360-10 LRFD"
