"""Standard cells. ABC reads the library, maps and times, and Yosys picks the flip-flops."""
