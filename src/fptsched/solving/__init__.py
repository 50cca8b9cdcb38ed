"""The front door: scale to integers, choose a method, run it and map the answer back."""
