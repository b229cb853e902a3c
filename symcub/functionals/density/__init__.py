"""Weight functions of one variable, with moments that are proved.

`density` is the way in. `survey` cuts its support into `stretch`es, and proves that it is not
negative. `closed` knows the moments that have quick closed forms. The others are `integrals`,
which `quadrature` encloses, and `germ` bounds at a singular or infinite end.
"""
