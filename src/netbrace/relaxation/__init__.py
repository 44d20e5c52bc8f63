"""The linear relaxation: its rows, their separation, pricing, and a bound that is safe."""
