# A checkpoint is a folder with a manifest of the run's inputs and a file per finished part.

manifest_file <- function(folder) file.path(folder, "manifest.rds")

# Raise it when the same inputs give other numbers, so that old and new parts are never mixed.
engine_version <- 1L

stored_inputs <- function(folder) {
  file <- manifest_file(check_string(folder, "checkpoint"))
  if (file.exists(file)) read_sealed(file, "checkpoint")
}

checkpoint_hashes <- function(models, procedures, null = character()) {
  list(
    om = fingerprint(unname(lapply(models, model_inputs)), null),
    mp = fingerprint(unname(lapply(procedures, procedure_inputs)), null)
  )
}

# `stored` is what stored_inputs() found there.
open_checkpoint <- function(folder, stored, models, procedures, measures, plan) {
  hashes <- checkpoint_hashes(models, lapply(procedures, portable_procedure))
  if (!is.null(stored) && !identical(hashes, stored[names(hashes)])) {
    for (older in released_hashes(models, procedures)) {
      matching <- setdiff(names(older), names(changed_values(older, stored)))
      hashes[matching] <- older[matching]
    }
  }
  inputs <- c(plan, hashes, list(engine = engine_version), lapply(measures, fingerprint))
  if (!is.null(stored)) {
    dropped <- setdiff(intersect(measure_names, names(stored)), names(inputs))
    differing <- c(names(changed_values(inputs, stored)), dropped)
    if (length(differing) > 0) {
      abort(c(
        "The checkpoint in {.file {folder}} is from other inputs: {.arg {differing}} differ{?s/}.",
        i = "Repeat the call that made it, or choose another folder.",
        i = if ("om" %in% differing) {
          "If a release has corrected a preset since, its NEWS say how to make the earlier model."
        }
      ))
    }
  } else {
    if (length(list.files(folder, "^part-.*[.]rds$")) > 0) {
      abort("The checkpoint in {.file {folder}} has lost its manifest; choose another folder.")
    }
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    write_sealed(inputs, manifest_file(folder), "checkpoint")
  }
  list(folder = folder, hash = fingerprint(inputs))
}

part_file <- function(store, part) {
  file.path(store$folder, sprintf("part-%d-%d-%d.rds", part$om, part$mp, part$first))
}

write_part <- function(store, part, run) {
  write_sealed(list(hash = store$hash, part = part, run = run), part_file(store, part), "part")
}

# NULL for a part that has still to be run.
read_part <- function(store, part) {
  file <- part_file(store, part)
  if (!file.exists(file)) {
    return(NULL)
  }
  stored <- tryCatch(read_sealed(file, "part"), pelagicmse_damaged = function(e) {
    cli::cli_inform("{.file {file}} is damaged, so that part is run again.")
    NULL
  })
  if (!is.null(stored) && (stored$hash != store$hash || any(unlist(stored$part) != unlist(part)))) {
    abort("{.file {file}} belongs to a checkpoint from other inputs.")
  }
  stored$run
}
