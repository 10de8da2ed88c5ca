# Other programs' output, made here from known draws.

om <- few_draws(6)
p <- split(om_draws(om), by = "stock")

# One stock's series as a matrix of draws by years.
past <- function(stock, name) history_matrix(om$draws$history, stock, name)

named <- function(x, prefix, index = colnames(x)) {
  stats::setNames(as.data.frame(x), paste0(prefix, index))
}

own <- function(stock, prefix, ages) as.matrix(p[[stock]][, aged(prefix, ages), with = FALSE])

biology <- function(stock) {
  ages <- adult_ages(stock)
  first <- function(prefix, ages) unname(own(stock, prefix, ages)[1, ])
  c(
    list(
      weight = first("weight", c(0, ages)), maturity = first("maturity", ages), sr_centre = "Mean",
      catch_weight = first("catch_weight", if (stock == "anchovy") 0:1 else 0:5)
    ),
    if (stock == "sardine") list(selectivity = first("selectivity", ages))
  )
}

admb_table <- function(stock) {
  x <- p[[stock]]
  cbind(
    data.frame(
      Mj = x$m_juvenile, Mad = x$m_adult, ln_a = log(x$sr_a), b = x$sr_b, K = x$carrying_capacity,
      sigR = x$sigma_r, scor = x$s_cor, eta = x$last_residual, kN = x$k_november, kR = x$k_recruit,
      lamN = x$lambda2_november, lamR = x$lambda2_recruit
    ),
    named(1000 * own(stock, "n", adult_ages(stock)), "N", adult_ages(stock)),
    named(1000 * past(stock, "biomass"), "B"), named(1000 * past(stock, "ssb"), "SSB"),
    named(past(stock, "recruits"), "R"), named(past(stock, "recruits_may"), "Rmay")
  )
}

admb_names <- c(
  m_juvenile = "Mj", m_adult = "Mad", sr_a = "ln_a", sr_b = "b", carrying_capacity = "K",
  sigma_r = "sigR", s_cor = "scor", last_residual = "eta", k_november = "kN", k_recruit = "kR",
  lambda2_november = "lamN", lambda2_recruit = "lamR", n = "N{age}", biomass = "B{year}",
  ssb = "SSB{year}", recruits = "R{year}", recruits_may = "Rmay{year}"
)
admb_units <- c(sr_a = "log", n = "millions", biomass = "t", ssb = "t")

as_text_file <- function(table, header = paste(c("#", names(table)), collapse = " "), sep = " \t") {
  rows <- do.call(paste, c(lapply(table, sprintf, fmt = "%.17g"), sep = sep))
  saved(c(header, rows), frame = parent.frame())
}

admb_source <- function(file, stock, columns = admb_names, ...) {
  curve <- if (stock == "anchovy") "Beverton-Holt" else "hockey stick"
  data_source(file, columns, admb_units, c(biology(stock), sr_curve = curve), ...)
}

files <- list(
  sardine = as_text_file(admb_table("sardine")), anchovy = as_text_file(admb_table("anchovy"))
)

test_that("the first error for two ADMB files says all that the second attempt needs", {
  first <- said(read_draws(files))
  expect_length(first, 1)
  for (part in c(
    basename(unlist(files)), "sardine lacks m_juvenile", "anchovy lacks m_juvenile", "N1 to N5 = ",
    "B1984 to B2015 = ", "n_1 to n_4", "history of anchovy lacks", "joint = \"estimate\"",
    "n = \"N{age}\"", "billions", "1991-94"
  )) {
    expect_match(first, part, fixed = TRUE)
  }
  draws <- expect_silent(read_draws(Map(admb_source, files, names(files)), joint = "estimate"))
  expect_match(draws$source, "estimated from public data")
  # The shipped history has single precision, so constants estimated from it differ a little.
  again <- expect_silent(operating_model("omp17", draws = draws))
  expect_equal(table_of(again), table_of(om), tolerance = 1e-5)
})

test_that("the joint constants can be the shipped ones, or follow from November's recruits", {
  sources <- Map(admb_source, files, names(files), MoreArgs = list(
    columns = admb_names[names(admb_names) != "recruits_may"], ignore = "Rmay*"
  ))
  k_may <- function(draws) om_draws(draws)[stock == "sardine", k_may]
  expect_equal(
    k_may(read_draws(sources, joint = "shipped")), rep(median(k_may(operating_model())), 6)
  )
  expect_said(draws <- read_draws(sources, joint = "estimate"), "lacks recruits_may")
  expect_close(k_may(draws), k_may(om), 0.05)
  expect_said(read_draws(om_draws(om), joint = "shipped"), "`joint` has no effect")
})

test_that("wrong cells of every file are listed together", {
  sources <- lapply(files, data_source, c(carrying_capacity = "B1990", s_cor = "N1"))
  found <- said(read_draws(sources))
  expect_equal(lengths(gregexpr("B1990, row 2|N1, row 2", found)), 4)
})

test_that("a .psv file is read, and one cut short is refused", {
  table <- admb_table("anchovy")
  bytes <- c(
    writeBin(ncol(table), raw(), size = 4, endian = "little"),
    writeBin(c(t(as.matrix(table))), raw(), endian = "little")
  )
  file <- write_bytes(bytes, withr::local_tempfile(fileext = ".psv"))
  read <- function(file, ...) {
    om_draws(read_draws(list(anchovy = admb_source(file, "anchovy", ...))))
  }
  expect_equal(
    as.list(read(file, col_names = names(table))), as.list(read(files$anchovy)), ignore_attr = TRUE
  )
  expect_refusal(read_draws(list(anchovy = file)), "has 6 rows.*name them in `col_names`")
  expect_refusal(read(file, col_names = c("a", "b")), "6 draws of 144 parameters")
  write_bytes(utils::head(bytes, -8), file)
  expect_refusal(read(file), "cut short")
})

test_that("CmdStan's warm-up is never read, and its chains follow each other", {
  table <- cbind(lp__ = -10, divergent__ = 0, admb_table("anchovy"))
  lines <- readLines(as_text_file(table, paste(names(table), collapse = ","), ","))
  chain <- function(rows, settings, mark = c("# Adaptation terminated", "# 0.9, 0.06")) {
    saved(
      c(paste("#  ", settings), lines[c(1, 7, 7)], mark, lines[rows + 1], "#  Elapsed: 1 s"),
      frame = parent.frame()
    )
  }
  read <- function(x) {
    om_draws(suppressMessages(read_draws(list(anchovy = admb_source(x, "anchovy")))))$sr_b
  }
  settings <- c("num_samples = 4", "num_warmup = 4", "thin = 2", "save_warmup = true")
  chains <- c(chain(1:2, settings), chain(3:4, settings, mark = NULL))
  expect_identical(read(chains), p$anchovy$sr_b[1:4])
  expect_identical(read(saved(rep(readLines(chains[1]), 2))), p$anchovy$sr_b[c(1:2, 1:2)])
  expect_warning(read(chain(1, settings)), "1 of the 2 draws")
  expect_refusal(read(chain(NULL, settings, mark = NULL)), "no draws after its warm-up")
  expect_refusal(read(chains[c(1, 1)]), "more than once")
})

test_that("Stock Synthesis's two files are read together, without its forecast", {
  ahead <- function(name) cbind(past("anchovy", name), "2016" = 100, "2017" = 100)
  posteriors <- data.frame(
    check.names = FALSE, Iter = 401:406, Objective_function = 290, NatM_p_1_Fem_GP_1 = 1.2,
    "SR_LN(R0)" = log(800e6), SR_BH_steep = 0.6
  )
  derived <- cbind(
    posteriors[1:2],
    SPB_Virgin = 2e6, SSB_Unfished = 2e6, TotBio_Unfished = 5e6, ForeCatch_2016 = 1,
    named(1000 * ahead("ssb"), "SPB_"), named(1e6 * ahead("recruits"), "Recr_")
  )
  sso <- function(table) {
    saved(
      readLines(as_text_file(table, paste(names(table), collapse = " "), " ")),
      frame = parent.frame()
    )
  }
  read <- function(paths, columns = NULL, ...) {
    read_draws(list(anchovy = data_source(
      paths,
      columns = c(
        m_juvenile = "NatM_p_1_Fem_GP_1", m_adult = "NatM_p_1_Fem_GP_1", steepness = "SR_BH_steep",
        unfished_recruits = "SR_LN(R0)", unfished_ssb = "SPB_Virgin", ssb = "SPB_{year}",
        biomass = "SPB_{year}", recruits = "Recr_{year}", carrying_capacity = "TotBio_Unfished"
      ),
      units = c(
        unfished_recruits = "log thousands", unfished_ssb = "t", ssb = "t", biomass = "t",
        recruits = "thousands", carrying_capacity = "t"
      ),
      values = c(biology("anchovy"), list(
        sr_curve = "beverton_holt", sigma_r = 0.6, s_cor = 0, last_residual = 0, k_november = 1,
        k_recruit = 1, lambda2_november = 0, lambda2_recruit = 0, n = c(200, 50, 20, 10)
      )), ignore = "*", ...
    )))
  }
  both <- c(sso(posteriors), sso(derived))
  draws <- expect_silent(read(both, last_year = 2015))
  # a = 4 h R0 / (5 h - 1) and b = S0 (1 - h) / (5 h - 1)
  expect_equal(
    unlist(unique(om_draws(draws)[, .(sr_a, sr_b, m_juvenile, m_adult)])),
    c(sr_a = 960, sr_b = 400, m_juvenile = 1.2, m_adult = 1.2)
  )
  expect_equal(om_history(draws)$recruits, om_history(om)[stock == "anchovy", recruits])
  expect_warning(read(both), "forecast starts in 2016")
  expect_refusal(read(c(both[1], sso(derived[6:1, ]))), "disagree on Iter")
  expect_refusal(read(c(both[1], sso(derived[-1, ]))), "has 6 rows, but .* has 5")
})

test_that("a history may come apart, with a column per year", {
  table <- admb_table("anchovy")
  is_past <- grepl("[0-9]{4}$", names(table))
  draws <- read_draws(
    list(anchovy = table[!is_past]),
    history = table[is_past], columns = admb_names, units = admb_units,
    values = c(biology("anchovy"), sr_curve = "beverton_holt")
  )
  expect_equal(om_history(draws)$ssb, om_history(om)[stock == "anchovy", ssb])
})

test_that("a model that needs another series says how to do without it", {
  model <- few_draws(3, "omp18rev")
  build <- function(...) {
    history <- om_history(model)[, !"residual"]
    operating_model("omp18rev", draws = om_draws(model), history = history, ...)
  }
  expect_refusal(build(), "or set `clamp_residuals = FALSE`")
  expect_equal(om_draws(build(clamp_residuals = FALSE))$n_1, om_draws(model)$n_1)
})
