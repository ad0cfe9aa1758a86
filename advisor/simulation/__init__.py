"""Simulated ships that send AIS, with crews that follow the advice, keep the COLREGS by themselves, or do neither."""
