# The file summary.out of SMS. It has a row for each year, season and age, and its mortalities are
# those of the season. In the year after the last catch, -1 stands for what is not known.

sms_columns <- c(
  year = "Year", season = "Quarter", species = "Species.n", age = "Age", f = "F", z = "Z", n = "N",
  fitted = "C.hat", observed = "C.obs", weight = "west", catch_weight = "weca",
  maturity = "propmat", mass = "BIO", ssb = "SSB"
)

sms_estimates <- function(x, label, units) {
  rows <- read_sms(x, label)
  ages <- sort(unique(rows$age))
  years <- sort(unique(rows$year))
  empty <- array(NA_real_, c(length(ages), length(years), max(rows$season), 1))
  cells <- cbind(match(rows$age, ages), match(rows$year, years), rows$season, 1)
  at <- lapply(rows[, !c("year", "season", "age")], function(values) {
    replace(empty, cells, replace(values, values < 0, NA))
  })
  # Recruits may have no rows before they enter.
  is_early <- cumsum(apply(at$n[1, , , , drop = FALSE] > 0, 3, any, na.rm = TRUE)) == 0
  for (name in names(at)) at[[name]][1, , is_early, ] <- 0
  at$m <- pmax(at$z - at$f, 0)
  at$maturity <- ifelse(is.na(at$maturity), ratio_or(at$ssb, at$mass), at$maturity)
  at[spawning_shares] <- list(array(0, dim(empty)))
  total <- function(values) cbind(apply(values, 2, sum))
  mass_of <- function(numbers) total(ifelse(numbers > 0, numbers * at$catch_weight, 0))
  catch <- mass_of(at$fitted)
  check_sms_years(at, years, is.na(catch), label)
  assumed <- assumed_units(units)
  list(
    ages = ages, years = years, spawning = 1, at = at[estimate_arrays], units = assumed$units,
    stated = list(
      ssb = total(at$ssb[, , 1, , drop = FALSE]), catch = catch,
      observed = mass_of(replace(at$observed, is.na(at$observed), 0))
    ),
    notes = c(assumed$notes, if (any(at$landed < 1 & at$fitted > 0, na.rm = TRUE)) discards_note)
  )
}

read_sms <- function(x, label) {
  specs <- c(
    list(
      year = year_column(), season = replace(season_column(), "gaps", FALSE),
      age = column(max = oldest_allowed, gaps = FALSE, whole = TRUE), area = column(),
      prop_landed = column(-Inf)
    ),
    rlang::rep_named(setdiff(names(sms_columns), c("year", "season", "age")), list(column(-Inf)))
  )
  source <- data_source(x, sms_columns, ignore = "*")
  input <- read_some(source, specs, "x", strict = FALSE)
  rows <- input$table
  for (name in c("species", "area")) {
    kinds <- unique(rows[[name]])
    if (length(kinds) > 1) {
      refuse_feature(
        label, sprintf("several %s (%s)", sub("a$", "as", name), toString(kinds)),
        if (name == "species") "Read it with {.fn read.table}, and give the rows of one species."
      )
    }
  }
  check_unique(rows, c("year", "season", "age"), input$arg)
  set(rows, j = "landed", value = rows[["prop_landed"]] %||% 1)
}

# Only the last year may be unfinished, and then it has no F. The oldest age must gather survivors.
check_sms_years <- function(at, years, is_unfinished, label) {
  has_f <- apply(at$f > 0, 2, any, na.rm = TRUE)
  gaps <- years[is_unfinished & (has_f | years < max(years))]
  if (length(gaps) > 0) abort("{label} lacks some rows or values of {year_span(gaps)}.")
  size <- dim(at$n)
  if (size[1] > 1 && size[2] > 1) {
    left <- sum((at$n * exp(-at$z))[size[1] - 0:1, size[2] - 1, size[3], ])
    if (isTRUE(at$n[size[1], size[2], 1, ] < 0.99 * left)) refuse_feature(label, "no plus group")
  }
}
