library(testthat)
library(pelagicmse)

test_check("pelagicmse")
