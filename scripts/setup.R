# Functions that install what is missing. The other scripts read this file.

# R's own library is often read-only, and a new account has no other.
use_writable_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    own <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep, fixed = TRUE)[[1]][1]
    dir.create(own, showWarnings = FALSE, recursive = TRUE)
    .libPaths(c(own, .libPaths()))
  }
}

# The packages that DESCRIPTION names in `fields`, each with its least version.
declared <- function(fields) {
  entries <- trimws(unlist(strsplit(read.dcf("DESCRIPTION", fields), ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

lacking <- function(wanted) {
  has <- function(name, version) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= version
  }
  names(wanted)[!mapply(has, names(wanted), wanted)]
}

# The packages that installing `packages` would add, without the dependencies of those for which
# `is_built()` holds.
with_dependencies <- function(packages, is_built) {
  if (all(is_built(packages))) {
    return(packages)
  }
  cran <- utils::available.packages()
  repeat {
    needs <- unlist(tools::package_dependencies(packages[!is_built(packages)], cran))
    more <- setdiff(needs, c(packages, .packages(all.available = TRUE)))
    if (length(more) == 0) {
      return(packages)
    }
    packages <- c(packages, more)
  }
}

# On Debian, root can have most packages ready built, in versions that suit the system's R. That
# goes for the dependencies of a package that only CRAN has, too: CRAN's own versions of them would
# often have newer versions of the system's packages built from source.
install_from_debian <- function(packages) {
  is_debians_r <- file.exists("/etc/debian_version") && R.home() == "/usr/lib/R"
  if (!is_debians_r || Sys.info()[["effective_user"]] != "root") {
    return(invisible())
  }
  system2("apt-get", c("update", "-qq"))
  offered <- system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE)
  debian_name <- function(packages) paste0("r-cran-", tolower(packages))
  packages <- with_dependencies(packages, function(x) debian_name(x) %in% offered)
  names <- intersect(debian_name(packages), offered)
  arguments <- c("install", "-y", "-qq", "--no-install-recommends", names)
  system2("apt-get", arguments, stdout = FALSE, env = "DEBIAN_FRONTEND=noninteractive")
}

# `optional` packages may fail to build, as some need system libraries.
install_missing <- function(needed, optional = NULL) {
  use_writable_library()
  wanted <- c(needed, optional)
  if (length(lacking(wanted)) > 0) {
    if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
    install_from_debian(lacking(wanted))
  }
  if (length(lacking(wanted)) > 0) {
    Sys.setenv(USE_BUNDLED_LIBUV = "1") # lets fs build without the system's libuv
    utils::install.packages(unique(lacking(wanted)), Ncpus = 2)
  }
  report <- if (length(lacking(needed)) > 0) stop else message
  if (length(lacking(wanted)) > 0) {
    report("These packages could not be installed: ", toString(unique(lacking(wanted))))
  }
}

install_this_package <- function(library = .libPaths()[1]) {
  arguments <- c("CMD", "INSTALL", "--preclean", "--clean", "-l", shQuote(library), ".")
  if (system2(file.path(R.home("bin"), "R"), arguments) != 0) {
    stop("pelagicmse did not install; it needs a C++17 compiler.", call. = FALSE)
  }
}
