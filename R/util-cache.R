# Answers that are kept, so that they need not be worked out again.

session_cache <- new.env(parent = emptyenv())

# The answer of this `kind` that is kept for an identical `key`; or else `value`, which is worked
# out and kept. The oldest of a kind go when their `size`s add up to more than its `room`. Work that
# ends before the session does has a `store` of its own.
cached <- function(kind, value, key = NULL, room = Inf, size = 1, store = session_cache) {
  found <- cache_entry(kind, key, store)
  if (!is.null(found)) {
    return(found$value)
  }
  all <- c(list(list(key = key, value = value, size = size)), store[[kind]])
  store[[kind]] <- all[seq_len(max(1, sum(cumsum(vapply(all, `[[`, 0, "size")) <= room)))]
  value
}

cache_entry <- function(kind, key, store) {
  for (entry in store[[kind]]) {
    if (identical(entry$key, key)) {
      return(entry)
    }
  }
}

new_store <- function() new.env(parent = emptyenv())

# `f` of numbers, which keeps all its answers.
remembering <- function(f) {
  store <- new_store()
  function(...) cached(key_of(c(...)), f(...), store = store)
}

key_of <- function(numbers) paste(sprintf("%a", as.double(numbers)), collapse = " ")
