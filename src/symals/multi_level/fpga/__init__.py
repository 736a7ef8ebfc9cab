"""Netlists on an FPGA's carry chains. The search holds them as gates with marks."""
