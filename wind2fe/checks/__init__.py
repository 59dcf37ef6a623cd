"""What is checked of a structure and of its responses.

A check is one module of this package. It defines `under_wind(solved: SolvedWind)`, which is called for each wind, or
`of_structure(structure: PreparedStructure)`, which is called once. Either yields `Check` values. The verdict, the exit
status, the report, sweeps and sizing read nothing but the list of those values.
"""
