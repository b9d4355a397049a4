"""Bodies of revolution, solved one Fourier harmonic at a time.

A quantity of harmonic n is the real part of A exp(-i n THETA). Elements work on real amplitudes
W, in which the odd components go with the sine: A = W for even components, and i W for odd ones.
The real part of a complex W is so the term that is symmetric about THETA=0, and its imaginary
part the antisymmetric term, or the torsion of harmonic 0. One real matrix serves both.
"""
