# Answers that are kept, so that they need not be worked out again.

# The value that the environment `store` holds for an identical `key`; or else `value`, which is
# worked out and added. The oldest go when the `size`s add up to more than `room`.
kept_value <- function(store, key, value, room, size = 1) {
  for (entry in store$entries) {
    if (identical(entry$key, key)) {
      return(entry$value)
    }
  }
  all <- c(list(list(key = key, value = value, size = size)), store$entries)
  store$entries <- all[seq_len(max(1, sum(cumsum(vapply(all, `[[`, 0, "size")) <= room)))]
  value
}

# `f` of numbers, which keeps all its answers.
remembering <- function(f) {
  answers <- new.env(parent = emptyenv())
  function(...) {
    key <- key_of(c(...))
    if (is.null(answers[[key]])) answers[[key]] <- list(f(...))
    answers[[key]][[1]]
  }
}

key_of <- function(numbers) paste(sprintf("%a", as.double(numbers)), collapse = " ")
