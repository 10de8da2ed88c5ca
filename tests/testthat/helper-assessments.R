# An invented stock in plain R, and the files that four assessment programs would write of it.

# Arrays of ages by years by seasons, in thousands and kg, with one year after the last catch. The
# two fleets have `f1` and `f2`. `before` is the share of its season that precedes the spawning.
invented_stock <- function(n_seasons = 1, ages = 0:3, spawning = 1, before = 0, entry = 1,
                           size = 1, effort = 1, years = 2001:2021) {
  withr::local_seed(4)
  cells <- expand.grid(age = seq_along(ages), year = seq_along(years), season = 1:n_seasons)
  filled <- function(x) array(x, c(length(ages), length(years), n_seasons))
  by_year <- function(sd) exp(stats::rnorm(length(years), 0, sd))[cells$year]
  is_there <- cells$age > 1 | cells$season >= entry
  grown <- function(lead) {
    size * 0.02 * (1 - exp(-0.6 * (cells$age - 0.6 + (cells$season - 1 + lead) / n_seasons)))
  }
  wave <- effort * is_there * (1 + 0.7 * sin(cells$year / 2.5)) / n_seasons
  x <- lapply(FUN = filled, list(
    m = is_there * (0.6 + 0.5 / cells$age) * by_year(0.05) / n_seasons,
    f1 = wave * 0.5 * stats::plogis(3 * (cells$age - 2)) * by_year(0.2),
    f2 = wave * 0.2 / cells$age * by_year(0.2), weight = grown(0) * by_year(0.05),
    w1 = grown(0.6), w2 = grown(0.4), maturity = pmin((cells$age - 1) / 2, 1), n = 0
  ))
  x$f <- x$f1 + x$f2
  z <- x$f + x$m
  luck <- exp(stats::rnorm(length(years), 0, 0.5))
  x$n[, 1, 1] <- 6e7 * exp(-1.1 * seq_along(ages) + 1.1) * (seq_along(ages) > 1)
  ssb <- 2e5
  for (y in seq_along(years)) {
    x$n[1, y, entry] <- 6e7 * min(1, ssb[y] / (1.2e5 * size)) * luck[y]
    for (s in 1:n_seasons) {
      left <- x$n[, y, s] * exp(-z[, y, s])
      if (s < n_seasons) x$n[, y, s + 1] <- x$n[, y, s + 1] + left
    }
    older <- c(0, left[-length(left)]) + c(0 * left[-1], left[length(left)])
    if (y < length(years)) x$n[, y + 1, 1] <- older
    ssb[y + 1] <- sum((x$n * x$weight * x$maturity * exp(-before * z))[, y, spawning])
  }
  deaths <- ifelse(z > 0, x$n * (1 - exp(-z)) / z, 0)
  x[c("c1", "c2")] <- list(x$f1 * deaths, x$f2 * deaths)
  x$catch_weight <- ifelse(x$f > 0, (x$f1 * x$w1 + x$f2 * x$w2) / x$f, 0)
  c(x, list(
    ages = ages, years = years, spawning = spawning, before = before, ssb = ssb[-1],
    catch = apply(x$c1 * x$w1 + x$c2 * x$w2, 2, sum)
  ))
}

# With `extra`, it has the year after the last catch. Its log numbers have a deviation of 0.2.
as_sam <- function(x, extra = TRUE) {
  fished <- seq_along(x$years[-1])
  kept <- if (extra) seq_along(x$years) else fished
  table <- function(values, years = kept) t(values[, years, 1])
  by_fleet <- function(a, b, years) {
    array(c(table(a, years), table(b, years)), c(dim(table(a, years)), 2))
  }
  n_ages <- length(x$ages)
  pl <- list(logN = t(log(table(x$n))), logF = t(log(cbind(table(x$f1), table(x$f2)))))
  share <- 0 * x$n + x$before
  structure(class = "sam", list(
    pl = pl, opt = list(convergence = 0),
    conf = list(
      minAge = min(x$ages), maxAge = max(x$ages), maxAgePlusGroup = c(1, 1, 0),
      keyLogFsta = rbind(1:n_ages - 1, 1:n_ages + n_ages - 1, -1), fbarRange = x$ages[2:3]
    ),
    data = list(
      years = x$years[kept], fleetTypes = c(0, 0, 2), logobs = c(1, 1),
      aux = cbind(year = x$years[c(max(fished), max(kept))], fleet = c(1, 3), age = 1),
      natMor = table(x$m), stockMeanWeight = table(x$weight), propMat = table(x$maturity),
      catchMeanWeight = by_fleet(x$w1, x$w2, fished), propF = by_fleet(share, share, kept),
      propM = table(share), landFrac = 0.9
    ),
    sdrep = list(
      value = log(c(x$ssb[kept], x$catch[fished])) |>
        stats::setNames(rep(c("logssb", "logCatch"), c(length(kept), length(fished)))),
      estY = c(pl$logN[, max(kept)], pl$logF[, max(kept)]),
      covY = diag(0.02, 3 * n_ages) + 0.02, pdHess = TRUE
    )
  ))
}

# `truths` are its units, or with `along = 6` its iterations. `...` replaces slots.
as_flstock <- function(truths, along = 3, units = c("thousands", "kg", "tonnes"), ...) {
  x <- truths[[1]]
  fished <- seq_along(x$years[-1])
  slot <- function(f, unit = "NA") {
    values <- simplify2array(lapply(truths, function(x) f(x)[, fished, , drop = FALSE]))
    size <- replace(c(dim(values)[1:2], 1, dim(values)[3], 1, 1), along, length(truths))
    values <- array(if (along == 3) aperm(values, c(1, 2, 4, 3)) else values, size)
    dimnames(values) <- c(list(x$ages[1:size[1]], x$years[fished]), lapply(size[3:6], seq_len))
    asS4(structure(values, units = unit, class = structure("FLQuant", package = "FLCore")))
  }
  total <- function(values) array(colSums(values), c(1, dim(values)[-1]))
  slots <- list(
    stock.n = slot(\(x) x$n, units[1]), harvest = slot(\(x) x$f, "f"), m = slot(\(x) x$m),
    stock.wt = slot(\(x) x$weight, units[2]), catch.wt = slot(\(x) x$catch_weight, units[2]),
    mat = slot(\(x) x$maturity * (slice.index(x$n, 3) == x$spawning)),
    harvest.spwn = slot(\(x) 0 * x$n + x$before), m.spwn = slot(\(x) 0 * x$n + x$before),
    stock = slot(\(x) total(x$n * x$weight), units[3]),
    catch.n = slot(\(x) x$c1 + x$c2, units[1]), discards.n = slot(\(x) 0 * x$n),
    catch = slot(\(x) total((x$c1 + x$c2) * x$catch_weight), units[3]), name = "sprat",
    range = c(plusgroup = max(x$ages), minfbar = x$ages[2], maxfbar = x$ages[3])
  )
  changes <- list(...)
  slots[names(changes)] <- Map(function(change, value) {
    flagged <- isS4(value)
    kept <- attributes(value)
    attr(value, "class") <- NULL
    value <- change(asS4(value, FALSE, FALSE))
    attr(value, "class") <- kept$class
    asS4(value, flagged, FALSE)
  }, changes, slots[names(changes)])
  slots$class <- structure("FLStock", package = "FLCore")
  asS4(do.call(structure, c(list(list()), slots)))
}

as_sms <- function(x) {
  rows <- expand.grid(Age = x$ages, Year = x$years, Quarter = seq_len(dim(x$n)[3]))
  caught <- c(x$c1 + x$c2)
  observed <- caught * withr::with_seed(2, exp(stats::rnorm(length(caught), 0, 0.1)))
  z <- c(x$f + x$m)
  rows <- data.frame(
    rows[2:3], Species.n = 1, rows[1], M1 = 0, M2 = 0, M = c(x$m), F = c(x$f), Z = z, N = c(x$n),
    N.bar = ifelse(z > 0, c(x$n) * (1 - exp(-z)) / z, 0), C.hat = caught, C.obs = observed,
    west = c(x$weight), weca = c(x$catch_weight), Yield = observed * c(x$catch_weight),
    prop.landed = 1, propmat = c(x$maturity), BIO = c(x$n * x$weight),
    SSB = c(x$n * x$weight * x$maturity)
  )
  is_next <- rows$Year == max(x$years)
  rows[is_next, setdiff(names(rows)[-(1:6)], c("N", "west", "BIO", "SSB"))] <- -1
  rows[is_next & rows$Age == min(x$ages), c("N", "BIO", "SSB")] <- 0
  rows <- rows[!is_next | rows$Quarter == 1, ]
  rows[order(rows$Year, rows$Quarter), ]
}

# The lines of a Report.sso. The first of the `sexes` is female, and alone counts as spawners.
synthesis_lines <- function(sexes, regime = 1, last_dev = 0) {
  x <- sexes[[1]]
  n_seasons <- dim(x$n)[3]
  when <- expand.grid(Yr = x$years, Seas = seq_len(n_seasons))
  at_age <- function(values) {
    apply(signif(matrix(values, length(x$ages)), 6), 2, paste, collapse = " ")
  }
  each_sex <- function(f) unlist(Map(f, sexes, seq_along(sexes)))
  rows <- function(start, end, values) paste(start, when$Yr, when$Seas, end, at_age(values))
  section <- function(name, header, ...) {
    c(
      paste(name, "report:1"), paste(c(header, if (grepl("AGE", name)) x$ages), collapse = " "),
      ..., ""
    )
  }
  stock <- function(name, weigh) {
    section(name, "Area Sex Morph Yr Seas Beg/Mid", each_sex(function(x, i) {
      start <- paste(1, i, i)
      c(rows(start, "B", weigh(x) * x$n), rows(start, "M", weigh(x) * x$n * exp(-(x$f + x$m) / 2)))
    }))
  }
  dead <- function(n, w) c(Reduce(`+`, lapply(sexes, function(x) colSums(x[[n]] * x[[w]]))))
  expected <- 2.4 * exp(18) * x$ssb / (0.4 * 4e5 + 2 * x$ssb)
  ssb <- ifelse(when$Seas == x$spawning, x$ssb, "_")
  c(
    "#V3.30.22.00;_safe;_Stock_Synthesis_by_NOAA", "StartTime: noon", "Y DEFINITIONS report:1", "",
    "DEFINITIONS report:1",
    paste("Season_Durations: ", strrep(paste0(1 / n_seasons, " "), n_seasons)),
    paste("Spawn_month:", 1 + 12 * (x$spawning - 1 + x$before) / n_seasons),
    paste("Spawn_seas:", x$spawning), "N_areas: 1", paste("Start_year:", min(x$years)),
    paste("End_year:", max(x$years) - 1), "Empirical_wt_at_age(0,1): 0",
    "Fleet_type:  1 1 3 # a note", "",
    section(
      "PARAMETERS", "Num Label Value", "1 SR_LN(R0) 18", "2 SR_BH_steep 0.6", "3 SR_sigmaR 0.5"
    ),
    section(
      "TIME_SERIES", "Yr Era Seas SpawnBio dead(B):_1 retain(B):_1 dead(B):_2 retain(B):_2",
      "1999 VIRG 1 4e5 0 0 0 0",
      paste(
        when$Yr, "TIME", when$Seas, ssb, dead("c1", "w1"), dead("c1", "w1"), dead("c2", "w2"), 0
      )
    ),
    section(
      "SPAWN_RECRUIT", "Yr SpawnBio exp_recr mature_bio with_regime pred_recr dev", "S/Rcurve 4e5",
      paste(x$years, x$ssb, expected, x$ssb, regime * expected, c(x$n[1, -1, 1], 0), last_dev)
    ),
    section("AGE_SELEX", "Factor Fleet Sex Morph Yr Seas Label", each_sex(function(x, i) {
      c(
        if (i == 1) rows("Fecund  NA 1 1", "_", x$weight * x$maturity)[when$Seas == x$spawning],
        rows(paste("bodywt 1", i, i), "_", x$w1), rows(paste("bodywt 2", i, i), "_", x$w2)
      )
    })),
    stock("NUMBERS_AT_AGE", function(x) 1), stock("BIOMASS_AT_AGE", function(x) x$weight),
    section("CATCH_AT_AGE", "Fleet XX XX Morph Yr Seas Type", each_sex(function(x, i) {
      c(rows(paste("1 XX XX", i), "dead", x$c1), rows(paste("2 XX XX", i), "dead", x$c2))
    }))
  )
}

lines_file <- function(lines, name, frame = parent.frame()) {
  file <- file.path(withr::local_tempdir(.local_envir = frame), name)
  writeLines(lines, file)
  file
}
