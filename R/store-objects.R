# What the package's objects share: a format version, and that they cannot be edited. An edit
# would pass by every check, and leave the object's record of its source and tuning untrue.

# The layout of every object a user can store. Raise it, and migrate in upgrade(), whenever a
# released layout changes.
format_version <- 3L

new_object <- function(class, ...) {
  structure(list(..., format_version = format_version), class = c(class, "pelagic_object"))
}

check_format <- function(x, arg, newest = format_version) {
  if (isTRUE(x$format_version > newest)) {
    abort(c(
      "{label_of(arg)} is from a newer pelagicmse: it has format version {x$format_version}.",
      i = "This one reads up to {newest}. Update the package."
    ))
  }
  x
}

# The package itself changes an object with replace().
refuse_edit <- function(x, part) {
  remedy <- switch(class(x)[1],
    pelagic_mp = "Give the value as an argument of {.fn management_procedure}.",
    pelagic_om = "Give the value, or an edited {.fn om_draws} table, to {.fn operating_model}.",
    pelagic_fit = ,
    pelagic_draws = "Edit its {.fn om_draws} table, and give that to {.fn operating_model}.",
    pelagic_data = "Give the edited table as an argument of {.fn fishery_data}.",
    "Make it again with other arguments."
  )
  abort(c("{.field {part}} of a {.cls {class(x)[1]}} cannot be assigned to.", i = remedy))
}

#' @export
`$<-.pelagic_object` <- function(x, name, value) refuse_edit(x, name) # nolint: object_name_linter.

#' @export
`[[<-.pelagic_object` <- function(x, i, value) refuse_edit(x, i)

# A model keeps its tables as data frames. `:=` would change a data.table in place, and with it
# every result, cache and preset that shares the table.
fixed_table <- function(x) list2DF(lapply(x, identity))

# A model or a procedure with other `values` of its settings, which are not checked.
with_settings <- function(x, values) {
  replace(x, "settings", list(replace(x$settings, names(values), values)))
}

this_version <- function() unname(getNamespaceVersion("pelagicmse"))
