"""How far is a matrix from a defective one, and where do its eigenvalues meet?"""
