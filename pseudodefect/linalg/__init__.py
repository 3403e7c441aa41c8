"""Eigentriples and shifted solves, dense and sparse behind one interface."""
