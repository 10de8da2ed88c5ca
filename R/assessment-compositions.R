# From tables of ages and lengths (see read-compositions.R) to a model's `samples`, and how well
# they are fitted.

# `x` is such a table of one `kind`, "age" or "length". `edges` are the inner edges of the model's
# bins. `place(row)` says where a sample belongs in the model: its `gear`, `year` and `season`, each
# counted from 0, its `time`, its `part` of the misfit and any matrix of the `reading` of ages.
# Gives the `engine`'s list of samples, and a table of their `cells`.
model_samples <- function(x, kind, edges, place) {
  if (NROW(x) == 0) {
    return(NULL)
  }
  top <- if (kind == "age") max(edges) else Inf
  x <- data.table(x, lower = pmin(x[[kind]], top))
  set(x, j = "upper", value = ifelse(x$lower < top & x$upper <= top, x$upper, Inf))
  breaks <- lapply(split(x, by = "fleet"), function(rows) {
    seen <- sort(unique(c(rows$lower, rows$upper)))
    # Ages between the youngest and the oldest are cells too, even if none was found.
    if (kind == "age") seq(seen[1], max(rows$lower)) else utils::head(seen, -1)
  })
  samples <- lapply(unname(split(seq_len(nrow(x)), in_order(sample_key(x)))), function(i) {
    rows <- lapply(x, `[`, i)
    first <- lapply(rows, `[`, 1)
    lower <- breaks[[first$fleet]]
    lower <- lower[rowSums(outer(lower, rows$lower, `>`) & outer(lower, rows$upper, `<`)) == 0]
    observed <- vapply(lower, function(edge) sum(rows$number[rows$lower == edge]), 0)
    inner <- match(lower[-1], edges)
    list(
      engine = utils::modifyList(list(
        size = first$sample_size, is_length = kind == "length", from = c(0, inner),
        to = c(inner, length(edges) + 1), observed = observed / sum(observed), reading = matrix(0)
      ), place(first)),
      cells = c(first[c("fleet", "year", "season", "timing", "sample_size")], list(
        kind = kind, lower = lower, upper = c(lower[-1], Inf), observed = observed / sum(observed)
      ))
    )
  })
  list(engine = lapply(samples, `[[`, "engine"), cells = rbindlist(lapply(samples, `[[`, "cells")))
}

bind_samples <- function(...) {
  parts <- Filter(length, list(...))
  list(
    engine = do.call(c, lapply(parts, `[[`, "engine")),
    cells = if (length(parts) > 0) rbindlist(lapply(parts, `[[`, "cells"))
  )
}

# The chance that a fish of each true age, from 0, is read as each age. Readings are normal, and a
# `mean` of 2.5 is the middle of age 2.
reading_matrix <- function(mean, sd) {
  n <- length(mean)
  below <- outer(seq_len(n), seq_len(n - 1), function(i, edge) stats::pnorm(edge, mean[i], sd[i]))
  cbind(below, 1) - cbind(0, below)
}

# The age or length below which this `share` of the fish in some rows lies, with equal weight for
# each sample.
sampled_quantile <- function(x, kind, share) {
  weight <- x$number / stats::ave(x$number, sample_key(x), FUN = sum)
  total <- cumsum(tapply(weight, x[[kind]], sum))
  sort(unique(x[[kind]]))[which(total >= share * max(total))[1]]
}

# With Pearson's residuals.
composition_table <- function(model, report) {
  x <- model$samples$cells
  if (!is.null(x)) {
    p <- pmin(report$fitted, 1 - 1e-9)
    data.table(
      stock = model$stocks, fleet = x$fleet, kind = x$kind, year = as.integer(x$year),
      season = as.integer(x$season), x[, c("timing", "lower", "upper", "sample_size", "observed")],
      predicted = p, residual = (x$observed - p) / sqrt(p * (1 - p) / x$sample_size)
    )
  }
}

# Sample sizes that are much too large make a fit too sure of itself. The mean age or length of a
# gear's samples should scatter about the model's as their sizes say (Francis 2011, method TA1.8).
sample_size_doubts <- function(table) {
  unlist(lapply(if (!is.null(table)) split(table, by = c("fleet", "kind")), function(x) {
    errors <- vapply(split(seq_len(nrow(x)), sample_key(x)), function(i) {
      centre <- stats::weighted.mean(x$lower[i], x$predicted[i])
      variance <- stats::weighted.mean((x$lower[i] - centre)^2, x$predicted[i])
      (sum(x$lower[i] * x$observed[i]) - centre) / sqrt(variance / x$sample_size[i[1]])
    }, 0)
    if (length(errors) >= 5 && isTRUE(stats::var(errors) > 3)) {
      sprintf(
        "The sample sizes of %s are taken as given, but its mean %ss scatter as if they were %s %s",
        x$fleet[1], x$kind[1], plain_numbers(signif(1 / stats::var(errors), 1)), "times as large"
      )
    }
  }), use.names = FALSE)
}
