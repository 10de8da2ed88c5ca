# Times jobs side by side: each round runs every job in turn, so that a busy machine slows them
# all alike.

# A matrix of seconds with a row per round and a column per job. `repeats` is by job name.
time_side_by_side <- function(jobs, repeats = NULL, rounds = 31) {
  for (job in jobs) job()
  t(replicate(rounds, vapply(names(jobs), function(name) {
    times <- if (name %in% names(repeats)) repeats[[name]] else 1
    # No job pays for the litter of the one before, or for the caches that it left cold.
    gc()
    if (times > 1) jobs[[name]]()
    start <- Sys.time()
    for (i in seq_len(times)) jobs[[name]]()
    as.numeric(Sys.time() - start, units = "secs") / times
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

# The most memory that a new R process holds while it runs `code`, in MB. Linux only.
peak_memory <- function(code) {
  status <- "cat(grep('VmHWM', readLines('/proc/self/status'), value = TRUE))"
  line <- system2(
    file.path(R.home("bin"), "Rscript"), c("-e", shQuote(paste(code, ";", status))), TRUE
  )
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
}
