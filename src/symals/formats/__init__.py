"""PLA, BLIF, Verilog and expressions: text to model and back."""
