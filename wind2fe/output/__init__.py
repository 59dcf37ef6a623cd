"""Everything that is written: VTK, the ParaView view, plots, the report, JSON and CSV."""
