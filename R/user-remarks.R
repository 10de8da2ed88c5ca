# What a user is told of the findings of examine_calls().

# What a user should be told of the findings on `who`, each named after its kind and subject.
remarks_on <- function(found, who) {
  why <- c(
    failed = "it fails when called again on some of the replicates",
    shifted = "the random numbers that one replicate takes depend on the others",
    unrepeatable = "it gives other answers when called again, as it may if it reads back a file"
  )
  remarks <- c(
    hidden_state = if (length(found$state) > 0) {
      sprintf(
        "%s keeps state in %s. It was put back, so that every run starts alike. %s", who,
        toString(found$state), "`recent()` gives a rule its past, in simulation and advice alike."
      )
    },
    unchecked = if (!is.null(found$doubt)) {
      sprintf("%s cannot be checked for mixing up replicates, as %s.", who, why[[found$doubt]])
    },
    shared_luck = if (isTRUE(found$is_shared)) {
      paste(
        who, "draws the same random numbers for all its replicates, so the standard errors are too",
        "small. Draw one for each, as in `rnorm(length(obs$year))`."
      )
    }
  )
  if (length(remarks) > 0) rlang::set_names(remarks, paste(names(remarks), who))
}

# Says each of `remarks` once, unless its name is among those that are `told`.
tell_remarks <- function(remarks, told = NULL) {
  for (name in setdiff(names(remarks), told)) {
    class <- c(paste0("pelagicmse_", sub(" .*", "", name)), "pelagicmse_remark")
    cli::cli_inform("{remarks[[name]]}", class = class)
  }
}
