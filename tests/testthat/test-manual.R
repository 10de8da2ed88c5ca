test_that("every vignette that a help page or a message names exists", {
  root <- test_path("..", "..")
  skip_if_not(dir.exists(file.path(root, "vignettes")), "The vignettes are only in the source.")
  files <- list.files(file.path(root, c("R", "man")), "[.]Rd?$", full.names = TRUE)
  text <- unlist(lapply(files, readLines, encoding = "UTF-8"))
  pointer <- "(?:vignette\\(\\\\?\"|vignettes/)\\K[\\w-]+"
  named <- unique(unlist(regmatches(text, gregexpr(pointer, text, perl = TRUE))))
  expect_true(all(c("review", "files") %in% named))
  present <- sub("[.]Rmd$", "", list.files(file.path(root, "vignettes")))
  expect_equal(setdiff(named, present), character())
})
