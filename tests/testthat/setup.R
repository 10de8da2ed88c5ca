# The assessment's compiled model goes to a temporary cache, unless one has been chosen.
if (!nzchar(Sys.getenv("R_USER_CACHE_DIR"))) {
  withr::local_envvar(R_USER_CACHE_DIR = tempfile("cache"), .local_envir = teardown_env())
}
