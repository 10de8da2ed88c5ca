# Times jobs side by side: each round runs every job in turn, so that a busy machine slows them
# all alike.

seconds_of <- function(job) {
  start <- Sys.time()
  job()
  as.numeric(Sys.time() - start, units = "secs")
}

# A matrix of seconds with a row per round and a column per job. `repeats` is by job name.
time_side_by_side <- function(jobs, repeats = NULL, rounds = 31) {
  for (job in jobs) job()
  t(replicate(rounds, vapply(names(jobs), function(name) {
    times <- if (name %in% names(repeats)) repeats[[name]] else 1
    # No job pays for the litter of the one before, or for the caches that it left cold.
    gc()
    if (times > 1) jobs[[name]]()
    seconds_of(function() for (i in seq_len(times)) jobs[[name]]()) / times
  }, 0)))
}

# One line of a Markdown table: the median over rounds, and their range.
report <- function(measure, ratios, target) {
  shown <- formatC(
    signif(c(stats::median(ratios), range(ratios)), 3),
    big.mark = ",", format = "fg"
  )
  shown <- trimws(shown)
  spread <- if (length(ratios) > 1) sprintf(" (%s-%s)", shown[2], shown[3]) else ""
  cat(sprintf("| %s | %s%s | %s |\n", measure, shown[1], spread, target))
}

# The most memory that this process has held, in MB. Linux only.
held_memory <- function() {
  line <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
}

# The same for a new R process that runs `code`.
peak_memory <- function(code) {
  code <- paste(code, "; source('bench/timing.R'); cat(held_memory())")
  as.numeric(system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), TRUE))
}
