"""The gradient flows of r = |yᴴx| at a fixed ε."""
