"""Other people's tables: reading them, judging them, and finding their misprints.

fields, printouts, sheet   text to rows of numbers
layouts, references        how those may be arranged, and the cells on which they may lie
readings, table            every reading ranked by how well it integrates, and one reading
scan, moments, places      its errors in an orthonormal basis, on monomials, and against the region
causes, diagnosis          the entries that would explain those errors, and their right values
certificate, audit         the report, and `verify_table`
pairs, nearby, refine      arrays as rows, the exact rule near a reading, and `refine`
"""
