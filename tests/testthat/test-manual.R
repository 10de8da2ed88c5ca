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

test_that("the fits that the vignettes show are those of today's code and data", {
  root <- test_path("..", "..")
  skip_if_not(dir.exists(file.path(root, "vignettes")), "The vignettes are only in the source.")
  source(file.path(root, "vignettes", "refits.R"), local = TRUE)
  stored <- readRDS(file.path(root, "vignettes", "refits.rds"))
  expect_equal(refit_sources(root), stored$sources, info = "Run data-raw/vignette-refits.R.")
})

test_that("the recipe for Stock Synthesis gives each draw its own numbers, and both sexes", {
  file <- test_path("..", "..", "vignettes", "files.Rmd")
  skip_if_not(file.exists(file), "The vignettes are only in the source.")
  lines <- readLines(file)
  chunk <- function(name) {
    rest <- lines[-seq_len(match(sprintf("```{r %s}", name), lines))]
    parse(text = rest[seq_len(match("```", rest) - 1)])
  }
  withr::local_dir(withr::local_tempdir())
  writeLines(con = "posteriors.sso", c(
    "Iter Objective_function  NatM_uniform_Fem_GP_1 SR_LN(R0) SR_BH_steep",
    "1 512.3 1.2 19.5 0.7 ", "2 514.1 1.1 19.6 0.8 "
  ))
  # The first draw's females are 50, 10, 2 and 1 billion at ages 1 to 4+, and weigh 674.15 kt.
  years <- paste(c(paste0("SSB_", 1999:2016), paste0("Recr_", 1999:2016)), collapse = " ")
  series <- function(ssb) paste(rep(c(ssb, 3e8), each = 18), collapse = " ")
  writeLines(con = "derived_posteriors.sso", c(
    paste("Iter Objective_function SSB_Virgin", years, "Totbio_unfished "),
    paste("1 512.3 8e5", series(674150), "1.6e6 "), paste("2 514.1 9e5", series(771350), "1.8e6 ")
  ))
  numbers <- function(run, draw, n_1) {
    sprintf("%d %d 510 N_at_Age  1 %d  1.5e8 %s 1e7 2e6 7e5 3e5", run, draw, 1:2, n_1)
  }
  writeLines(con = "posterior_vectors.sso", c(
    "Endyr+1= 2015", "run mceval objfun Numbers Area Sex Ages: 0 1 2 3 4 5", numbers(6, 1, "1"),
    numbers(7, 1, "5e7"), "7 1 512.3 F/Fmsy  0.1 0.2", numbers(7, 2, "6e7")
  ))
  recipe <- c(chunk("synthesis-tables"), chunk("synthesis-draws"))
  expect_length(grep("disagrees", said(om <- eval(recipe))), 0)
  expect_equal(om_draws(om)$n_1, c(100, 120))
  expect_equal(om_draws(om)$n_4, c(2, 2))
  expect_equal(om_history(om)[year == 2015, ssb], c(1348.3, 1542.7))
})
