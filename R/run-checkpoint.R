# A checkpoint is a folder with a manifest of the run's inputs and a file per finished part.

manifest_file <- function(folder) file.path(folder, "manifest.rds")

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
  hashes <- checkpoint_hashes(models, procedures)
  if (!is.null(stored) && !identical(hashes, stored[names(hashes)])) {
    for (older in released_hashes(models, procedures)) {
      matching <- setdiff(names(older), names(changed_values(older, stored)))
      hashes[matching] <- older[matching]
    }
  }
  procedures_hash <- hashes$mp
  # That of a user's procedure changes with its log, too. Its parts must then speak for themselves.
  if (any(vapply(procedures, `[[`, "", "rule") == "custom")) hashes$mp <- stored$mp %||% hashes$mp
  # The limits that a tuned procedure brings are no input of the call.
  if (isTRUE(measures$risk[[1]]$is_brought)) measures <- without_limits(measures)
  counted <- lapply(hashed_measures(measures), fingerprint)
  inputs <- c(plan, hashes, list(engine = engine_version), counted)
  if (!is.null(stored)) {
    dropped <- setdiff(intersect(c(measure_names, "risk"), names(stored)), names(inputs))
    differing <- c(names(changed_values(inputs, stored)), dropped)
    if (length(differing) > 0) refuse_checkpoint(folder, differing)
  } else {
    if (length(list.files(folder, "^part-.*[.]rds$")) > 0) {
      abort("The checkpoint in {.file {folder}} has lost its manifest; choose another folder.")
    }
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    write_sealed(inputs, manifest_file(folder), "checkpoint")
  }
  list(folder = folder, hash = fingerprint(inputs), mp = procedures_hash, first_mp = hashes$mp)
}

refuse_checkpoint <- function(folder, differing, why = NULL) {
  abort(c(
    "The checkpoint in {.file {folder}} is from other inputs: {.arg {differing}} differ{?s/}.",
    x = why, i = "Repeat the call that made it, or choose another folder.",
    i = if ("om" %in% differing) {
      "If a release has corrected a preset since, its NEWS say how to make the earlier model."
    }
  ))
}

# Version 0.1.0 hashed NULL as a word on R 4.4 and later, and its rules had no past to recall. These
# are its hashes for a checkpoint of the same inputs.
released_hashes <- function(models, procedures) {
  models <- lapply(models, function(om) {
    is_derived <- !is.null(attr(om$settings[["past"]], "from_fit"))
    if (is_derived) with_settings(om, list(past = NULL)) else om
  })
  lapply(list(character(), "NULL"), checkpoint_hashes, models = models, procedures = procedures)
}

part_file <- function(store, part) {
  file.path(store$folder, sprintf("part-%d-%d-%d.rds", part$om, part$mp, part$first))
}

write_part <- function(store, part, run) {
  stored <- list(hash = store$hash, mp = store$mp, part = part, run = run)
  write_sealed(stored, part_file(store, part), "part")
}

# A part's `run`, with the hash of the procedures (`mp`) that made it if that was recorded. NULL for
# a part that has still to be run.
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
  stored
}
