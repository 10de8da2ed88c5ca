# How time and memory grow at ten times the usual replicates, draws, years and models, on AVX2 and
# one thread. From the package's root, on Linux:
#   Rscript bench/scaling.R
source("bench/timing.R")

usual <- list(replicates = 1000, draws = 1000, years = 20, models = 3)

# Runs in a process of its own. Returns the jobs of a review of this `size`.
prepare <- function(size) {
  library(pelagicmse)
  options(pelagicmse.width = "avx2", pelagicmse.threads = 1)
  source("bench/timing.R")
  source("bench/rule.R", local = TRUE)
  draws <- om_draws(mix_draws(list(operating_model("omp08")), n_draws = size$draws))
  data.table::set(draws, j = "sr_a", value = draws$sr_a * (1 + draws$draw / 1e7)) # no two alike
  draws <- operating_model("omp08", draws = draws)
  file <- write_draws(draws, tempfile(fileext = ".csv"))
  models <- function() {
    lapply(stats::setNames(nm = seq_len(size$models)), function(i) {
      operating_model("omp08", draws = draws, horizon = size$years, threshold_scale = 1 + i / 100)
    })
  }
  oms <- models()
  omp04 <- management_procedure("omp04")
  own <- own_rule(sardine_share = 0.1, anchovy_share = 0.1)
  recalling <- management_procedure("custom", species = "anchovy", january = function(obs) {
    smooth <- rowMeans(recent(obs, "anchovy_biomass", 3), na.rm = TRUE)
    list(anchovy_tac_initial = pmin(0.1 * smooth, 600))
  })
  grid <- function(mp, keep = "summary") {
    function() {
      performance_table(run_grid(oms, mp, n_sim = size$replicates, seed = 1, keep = keep))
    }
  }
  # Limits that can be met at any size.
  found <- as.data.frame(grid(omp04)())
  found <- found[found$om == "weighted" & found$statistic == "share_below", ]
  limits <- stats::setNames(found$value, found$stock)
  # A process keeps the memory that it has had, so the largest job comes last.
  assign("jobs", envir = globalenv(), list(
    "making the models" = models, "a built-in rule" = grid(omp04), "a rule in R" = grid(own),
    "a rule with recent()" = grid(recalling),
    "tuning" = function() {
      tune_mp(oms, omp04, limits, size$replicates, 1, statistic = "share_below", n_confirm = 1000)
    },
    "reading the draws" = function() read_draws(file), "storing every year" = grid(omp04, "all")
  ))
  names(get("jobs", globalenv()))
}

# Seconds, and the most memory that the process held meanwhile, in MB.
measure <- function(name) {
  job <- get("jobs", globalenv())[[name]]
  gc()
  writeLines("5", "/proc/self/clear_refs")
  c(suppressMessages(seconds_of(job)), held_memory())
}

start <- function(size) {
  session <- callr::r_session$new()
  list(session = session, jobs = session$run(prepare, list(size)))
}

for (part in names(usual)) {
  small <- start(usual)
  large <- start(replace(usual, part, 10 * usual[[part]]))
  cat(sprintf("\n| ten times the %s | time, over the usual | memory, MB |\n|---|---|---|\n", part))
  for (name in small$jobs) {
    found <- replicate(4, sapply(list(small, large), function(x) {
      x$session$run(measure, list(name))
    }))[, , -1]
    memory <- sprintf("%.0f to %.0f", min(found[2, 1, ]), min(found[2, 2, ]))
    report(name, found[1, 2, ] / found[1, 1, ], memory)
  }
  for (x in list(small, large)) x$session$close()
}
