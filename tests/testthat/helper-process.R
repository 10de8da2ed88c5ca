# Lets another R process use the same copy of the package as the tests do.

package_source <- function() getNamespaceInfo("pelagicmse", "path")

load_this_package <- function(path) {
  if (dir.exists(file.path(path, "Meta"))) {
    loadNamespace("pelagicmse", lib.loc = dirname(path))
  } else {
    getExportedValue("pkgload", "load_all")(path, quiet = TRUE, helpers = FALSE, compile = FALSE)
  }
  NULL
}

local_workers <- function(frame = parent.frame()) {
  skip_if_not_installed("future")
  withr::local_options(parallelly.maxWorkers.localhost = Inf, .local_envir = frame)
  cluster <- parallel::makePSOCKcluster(2, master = "127.0.0.1")
  before <- future::plan(future::cluster, workers = cluster)
  withr::defer(envir = frame, {
    future::plan(before)
    for (i in 1:2) try(parallel::stopCluster(cluster[i]), silent = TRUE)
  })
}
