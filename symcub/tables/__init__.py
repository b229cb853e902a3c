"""Other people's tables of nodes and weights: checking them, and refining them to exact rules.

The nodes x and weights w make a *rule*: Σ w·f(x) stands for the integral of f. Its *degree* is the
highest up to which that is exact for every polynomial f.

verify_table   the public `verify_table`
refine         the public `refine`
verdicts       what both share: from a file and the options to a verdict on each of its rules
reading/       from text to the possible readings of its numbers, ranked
judging/       the degree of a reading, and the misprint or other fault that lowers it
certify        from a verdict to a certificate
certificate    `TableCertificate`, and how it prints
remarks        the sentences on a table's faults, and on what was assumed
nearby         the exact rule that lies near a table, with its proof
"""
