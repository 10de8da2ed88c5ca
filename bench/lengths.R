# Fits sardine data that a plain R population has made from the assessment paper's Table 4, with
# their lengths and without, at the mode. From the package's root:
#   Rscript bench/lengths.R [number of sets]
pkgload::load_all(quiet = TRUE)
n_sets <- as.integer(c(commandArgs(trailingOnly = TRUE), 100)[1])

# The logs of what is compared, from yearly series and the two surveys' biases.
summaries <- function(biomass, ssb, recruits, k_november, coverage) {
  log(c(
    "biomass in 2015" = biomass[[32]], "its mean" = mean(biomass),
    "its mean of 1991-94" = mean(biomass[8:11]), "spawners in 2015" = ssb[[32]],
    "recruits of 2014" = recruits[[31]], "November bias" = k_november,
    "recruit survey's coverage" = coverage
  ))
}
of_report <- function(r) {
  summaries(r$biomass[-1], r$ssb[-1], r$recruits[-1], exp(r$natural[1]), r$natural[2])
}
known <- with(table_4, c(
  length_young = l_infinity * (1 - exp(-kappa * (1 - t0))),
  length_old = l_infinity * (1 - exp(-kappa * (3 - t0))), growth_rate = kappa,
  "length_sd[age 0]" = spread[1], "length_sd[age 1]" = spread[2], "length_sd[age 2+]" = spread[3],
  "midpoint[november]" = s50, "width[commercial]" = width, hump_height = chi
))

one_set <- function(seed) {
  simulated <- withr::with_seed(seed, simulate_lengths())
  truth <- with(simulated$truth, summaries(biomass, ssb, recruits, simulated$k_november, 0.66))
  rbindlist(lapply(c("with", "without"), function(kind) {
    data <- with_simulated(simulated, lengths = if (kind == "with") simulated$lengths)
    model <- assessment_model("sardine", "omp17", data, 2015, base_options("sardine"))
    mode <- fit_mode(model)
    error <- of_report(mode$report) - truth
    se <- mode_errors(model, mode, of_report)
    if (kind == "with") {
      i <- match(names(known), names(mode$par))
      error <- c(error, log(mode$par[i] / known))
      se <- c(se, sqrt(diag(mode$covariance %||% diag(NA, max(i))))[i] / mode$par[i])
    }
    ok <- all(mode_checks(summarise_mode(model, mode, fitting_of(list(framework = "omp17"))))$ok)
    data.table(seed, kind, quantity = names(error), error, se, ok)
  }))
}

load_assessment()
cores <- if (.Platform$OS.type == "unix") 2 else 1
found <- rbindlist(parallel::mclapply(seq_len(n_sets), one_set, mc.cores = cores))
cells <- found[, by = c("kind", "quantity"), list(cell = sprintf(
  "%+.0f%% | %.0f%% | %.0f%%", 100 * expm1(mean(error)), 100 * sqrt(mean(error^2)),
  100 * mean((abs(error) < 1.96 * se) %in% TRUE)
))]
cat("| quantity | bias | error | coverage | bias without | error without | coverage without |\n")
for (name in unique(cells$quantity)) {
  cat("|", name, "|", paste(cells[quantity == name, cell], collapse = " | "), "|\n")
}
print(found[, list(passed = data.table::uniqueN(seed[ok])), by = "kind"])
