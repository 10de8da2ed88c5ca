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
