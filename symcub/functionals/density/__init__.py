"""Weight functions of one variable, with moments that are proved.

`density` is the way in. `branches` splits it where its formula changes, by the proofs in `signs`.
`survey` cuts each piece into `stretch`es, and proves that it is not negative. `closed` knows the
moments that have quick closed forms. The others are `integrals`, which `quadrature` encloses, and
`germ` bounds at a singular or infinite end. `saved` checks a density that comes from a file.
"""
