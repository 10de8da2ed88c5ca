#' Hand results to the Slick viewer
#'
#' Slick is a viewer for the results of a management strategy evaluation, in which managers and
#' industry can compare procedures in a web browser. `as_slick()` turns a run or a grid into the
#' object that it reads. It needs the Slick package, from `install.packages("Slick")`.
#'
#' @section Saving and opening:
#' 1. Save the object with `saveRDS(slick, "review.slick")`, and send that file.
#' 2. A reader without R opens the hosted app, <https://shiny.bluematterscience.com/app/slick>,
#'    and chooses the file under "Load your MSE Results".
#'    This uploads your results to the server of Slick's authors. Slick's usual limit is 200 MB.
#' 3. To keep the results on your own computer, run
#'    `Slick::App(slick = slick, options = list(host = "127.0.0.1", launch.browser = TRUE))`.
#'    Without that `host`, others on your network can open the app too. It offers to install the
#'    further packages that it needs. It also needs an internet connection, dplyr 1.1 or later, and
#'    DT from CRAN: with Debian 12's DT, the Quilt has no filters and averages over all models.
#'
#' The app opens on an overview, which says where the draws came from, how to read the views and
#' what was left out. Its top menu describes each procedure, model and statistic; Slick calls these
#' MPs, OMs and performance indicators, and it calls replicates simulations.
#'
#' @section What each view shows:
#' * **Quilt** is a table of procedures by statistics. Its values are those of
#'   [performance_table()], to three significant figures and without their standard errors.
#'   Under "OM and PI Filters" you can tick other models and statistics than those it opens with.
#' * **Trade-off** plots any two of those statistics against each other.
#' * **Boxplot** shows how a statistic varies between replicates: its median, quartiles and range.
#'   The dot is therefore not the mean that the Quilt shows. The statistics of risk are not here, as
#'   a single replicate either falls below the threshold or does not.
#' * **Time Series** shows each stock's catch and the biomass that its risk is about, by year, as in
#'   [trajectories()]. The line is the mean, or the median if you choose that, and the bands hold
#'   50% and 80% of replicates. The years before the projection show the model's history, where it
#'   has one of the same quantity. Each limit's median threshold is marked if the models share it.
#'   This view needs `keep = "all"`, which is not the default of [run_grid()], and models that are
#'   projected over the same years. With many procedures, choose "By Management Procedure".
#'
#' Two views are absent. **Kobe** needs the biomass and fishing mortality at maximum sustainable
#' yield, which these models do not estimate. **Spider** needs scores from 0 to 100 that it can
#' average, and any such scale for catch against risk would be a judgement rather than a result.
#'
#' @section Where Slick could mislead:
#' * **Slick's pages say that higher values are better.** That is untrue of risk, so such statistics
#'   have "lower is better" in their names. Your own statistics have that mark if
#'   [custom_statistic()] says so. The Quilt is shaded only if higher is better in all its columns.
#' * **Slick gives equal weight to the models that are ticked.** It opens with the models of weight
#'   0 unticked. If the other weights differ, the object has one more model, `"weighted"`, and opens
#'   on that alone. Its means are the grid's weighted means. Its spread is that of all models'
#'   replicates pooled by weight, in as many equal slices as there are replicates. So an
#'   "Individual Simulation" of it is a percentile and not a possible future. Do not tick it
#'   together with other models; the heading of each view says how many are ticked.
#' * **Slick's functions, such as `plotQuilt()`, average all the models unless you give `OMs`.** So
#'   if the weights differ at all, the object ends with a *counterweight*, which brings that average
#'   to the grid's weighted mean. It is no model and its own values mean nothing, so never tick it
#'   alone. It mends means only: for medians and bands, give the number of `"weighted"` as `OMs`.
#' * **Slick passes over missing values when it averages,** except in the Trade-off, which is then
#'   empty. So a component that only some models have is shown if it has a limit, or if you name it
#'   in `stocks`. It is blank in the other models, and the object opens on `"weighted"`, which has
#'   the mean over those that have it. A statistic that a procedure lacks is left out. So is a
#'   grid's `median_catch`, as a mean of medians is not a median. To see these, convert one model:
#'   `as_slick(grid$results$base)`.
#' * **Use the Boxplot "By Operating Model",** on which it opens. "Overall" averages each replicate
#'   over the ticked models, which narrows the spread. In Slick 1.0.2 it also draws only a part of
#'   the replicates when several statistics are ticked.
#'
#' A message names whatever is left out, and it is an error to ask for a stock or statistic that
#' cannot be shown at all. Slick would take some names for HTML, so a space is put into them:
#' `"F<Fmsy"` is shown as `"F< Fmsy"`.
#'
#' @param res Object from [run_mse()] or [run_grid()].
#' @param statistics Character vector: the statistics of [performance_table()] to show. `NULL` is
#'   the run's limits, and then risk, average catch, variation in catch, final biomass, the lowest
#'   biomass over the threshold and any of your own, over the horizon and each period. The built-in
#'   risk is left out where you have chosen another.
#' @param stocks Character vector: the stocks to show. `NULL` is those that have a limit, and those
#'   that all the models have.
#' @param max_memory Number: gigabytes that the replicates of one view may take. A larger Boxplot or
#'   Time Series is left out with a warning, as thinning it would change its numbers.
#' @param risk Object from [risk_limit()], a named list of them, or numbers named by stock: limits
#'   to show in place of the run's own.
#' @return An object of Slick's class `Slick`. Change its title or add your name with Slick's own
#'   functions, as in the example.
#' @examplesIf requireNamespace("Slick", quietly = TRUE)
#' poor <- data.frame(year = 2025:2030, recruitment = 0.5)
#' models <- list(
#'   base = operating_model("omp17", start_year = 2023),
#'   "poor recruitment" = operating_model("omp17", start_year = 2023, scenario = poor)
#' )
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' grid <- run_grid(models, procedures, weights = c(2, 1), n_sim = 100, seed = 1, keep = "all")
#'
#' slick <- as_slick(grid)
#' Slick::Title(slick) <- "Candidates for the review"
#' Slick::Author(slick) <- "The working group"
#' Slick::Check(slick)
#' saveRDS(slick, file.path(tempdir(), "review.slick"))
#' @export
as_slick <- function(res, statistics = NULL, stocks = NULL, max_memory = 0.2, risk = NULL) {
  res <- check_class(res, c("pelagic_result", "pelagic_grid"), c("run_mse", "run_grid"))
  check_number(max_memory, finite = FALSE)
  require_packages("Slick", "as_slick()")
  res <- judged_by(res, risk)
  set <- slick_set(res, stocks)
  indicators <- slick_indicators(res, set, statistics)
  views <- list(
    Quilt = slick_quilt(indicators), Tradeoff = slick_trade_off(indicators),
    Boxplot = slick_boxplot(indicators, set, max_memory),
    Timeseries = slick_time_series(set, max_memory)
  )
  # A view that cannot be filled is a sentence that says why.
  absent <- vapply(views, is.character, TRUE)
  notes <- c(
    slick_weights_note(set), indicators$left_out, unlist(views[absent], use.names = FALSE),
    blind_sentences(set$results, identity)
  )
  for (note in c(notes, slick_names_note(set))) note_unused("{note}")
  first <- set$results[[1]]
  do.call(Slick::Slick, c(views[!absent], list(
    Title = paste("Management procedures for", inert_text(subject_of(set$models))),
    Subtitle = sprintf(
      "Simulated by pelagicmse %s with %s and seed %d", first$package_version,
      counted(first$n_sim, "replicate"), first$seed
    ),
    Introduction = slick_introduction(set, notes),
    MPs = slick_procedures(first$procedures), OMs = slick_models(set)
  )))
}

# A run or a grid as `results`, their `models` and `weights`, and the `stocks` that are wanted.
# `shown` names Slick's models, of which the last is the weighted one if the set `is_weighted`. A
# counterweight follows them if the set `is_uneven`.
slick_set <- function(res, stocks) {
  results <- res[["results"]] %||% list("the model" = res)
  models <- lapply(results, `[[`, "om")
  check_that(checkmate::check_character(stocks, min.len = 1, null.ok = TRUE), "stocks")
  for (stock in stocks) check_choice(stock, stocks_of(models), "stocks")
  weights <- unname(res[["weights"]] %||% 1)
  weighed <- stocks_of(models[weights > 0])
  if (!all(stocks %in% weighed)) {
    abort("Only models of weight 0 have {.val {setdiff(stocks, weighed)}}, in {.arg stocks}.")
  }
  wanted <- unique(stocks) %||% intersect(plotted_stocks(results), weighed)
  # Slick's Trade-off view has no mean over models if one of them lacks the stock.
  is_partial <- !all(wanted %in% common_stocks(models))
  is_weighted <- is_partial || diff(range(weights[weights > 0])) > 1e-12
  list(
    results = results, models = models, weights = weights, is_weighted = is_weighted,
    is_uneven = is_partial || diff(range(weights)) > 1e-12, measures = measures_of(res),
    shown = c(names(results), if (is_weighted) "weighted"), stocks = wanted,
    unshared = if (is.null(stocks)) setdiff(stocks_of(models), wanted),
    procedures = names(results[[1]]$runs), n_sim = results[[1]]$n_sim
  )
}

# The places of the models that have a stock.
slick_holders <- function(set, stock) match(names(holders_of(set$models, stock)), names(set$models))

slick_procedures <- function(procedures) {
  n <- length(procedures)
  names <- slick_names(names(procedures))
  colours <- if (n > length(plot_colours)) grDevices::hcl.colors(n, "Dark 3") else plot_colours
  Slick::MPs(
    Code = names, Label = names, Color = unname(colours[seq_len(n)]),
    Description = vapply(procedures, slick_procedure_text, "", USE.NAMES = FALSE)
  )
}

# The app opens on the first preset, which gives the grid's weighted means.
slick_models <- function(set) {
  names <- slick_names(c(set$shown, if (set$is_uneven) "counterweight (not a model)"))
  presets <- list(
    "As weighted" = if (set$is_weighted) length(set$shown) else which(set$weights > 0),
    "All models, equally" = seq_along(set$results)
  )
  Slick::OMs(
    Factors = data.frame(Factor = "Model", Level = names, Description = slick_model_texts(set)),
    Design = data.frame(Model = names, row.names = names),
    Preset = if (length(unique(presets)) > 1) lapply(presets, list) else list()
  )
}

# Slick shades every column as if higher were better.
slick_quilt <- function(indicators) {
  about <- indicators$about
  groups <- c(
    list(Main = which(about$is_main), All = seq_len(nrow(about))),
    split(seq_len(nrow(about)), stock_label(about$stock))
  )
  # The app has ten buttons, and needs two columns.
  groups <- utils::head(groups[lengths(groups) > 1 & !duplicated(groups)], 10)
  Slick::Quilt(
    Code = about$code, Label = about$code, Description = about$description,
    Value = indicators$values, Preset = if (length(groups) > 1) groups else list(),
    Color = if (all(about$direction == "higher")) c("#3182BD", "#DEEBF7") else rep("#D9D9D9", 2)
  )
}

slick_trade_off <- function(indicators) {
  about <- indicators$about
  if (nrow(about) < 2) {
    return("There is no Trade-off view, as it needs two statistics.")
  }
  Slick::Tradeoff(
    Code = about$code, Label = about$code, Description = about$description,
    Value = indicators$values
  )
}

# "Overall" is right only with one statistic ticked, so the app opens with one.
slick_boxplot <- function(indicators, set, max_memory) {
  about <- rows_of(indicators$about, has_spread = TRUE)
  if (nrow(about) == 0) {
    return("There is no Boxplot view, as none of these statistics has a spread over replicates.")
  }
  slick_too_large("Boxplot", set, nrow(about), max_memory) %||% Slick::Boxplot(
    Code = about$code, Label = about$code, Description = about$spread_description,
    Value = slick_replicates(set, about), Preset = list(First = 1L, All = seq_len(nrow(about))),
    Defaults = list("byom", "boxplot")
  )
}

slick_time_series <- function(set, max_memory) {
  if (set$results[[1]]$keep != "all") {
    return("There is no Time Series view, as the run was not made with keep = \"all\".")
  }
  projected <- unique(lapply(set$models, function(om) as.double(projected_years(om))))
  if (length(projected) > 1) {
    return("There is no Time Series view, as the models are projected over different years.")
  }
  # Slick draws the years up to this one from the first procedure alone.
  now <- projected[[1]][1] - 1
  past <- Reduce(intersect, lapply(set$models, function(om) om$draws$history$year))
  years <- as.double(seq(min(past, now), max(projected[[1]])))
  series <- slick_series(set)
  slick_too_large("Time Series", set, nrow(series) * length(years), max_memory) %||%
    Slick::Timeseries(
      Code = series$code, Label = series$code, Description = series$description,
      Time = years, TimeNow = now, TimeLab = "Year", Value = slick_years(set, series, years, now),
      RefPoints = lapply(series$levels, function(x) {
        if (length(x) == 0) {
          return(list())
        }
        list(Name = inert_text(names(x)), Value = unname(x), Color = rep("#D55E00", length(x)))
      })
    )
}

# NULL if a view with `n` values for each replicate, model and procedure fits.
slick_too_large <- function(view, set, n, max_memory) {
  size <- 8e-9 * set$n_sim * (length(set$shown) + set$is_uneven) * length(set$procedures) * n
  if (size > max_memory) {
    warn_unused(c(
      "The {view} view takes {signif(size, 2)} GB; {.arg max_memory} is {max_memory}.",
      i = "Raise it, choose fewer {.arg stocks}, or run fewer replicates."
    ))
    sprintf("There is no %s view, as it would be too large.", view)
  }
}
