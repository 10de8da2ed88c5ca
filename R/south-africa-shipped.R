# The public series under inst/extdata, as fishery_data() takes them.

# The last year with a shipped catch.
latest_year <- 2023L

# fread()'s defaults follow the user's options.
read_extdata <- function(name) {
  fread(
    extdata(paste0(name, ".csv")),
    sep = ",", dec = ".", na.strings = "NA", data.table = TRUE, logical01 = FALSE,
    keepLeadingZeros = FALSE, verbose = FALSE
  )
}

# The checked tables, read once. They are copied, as a data.table can be edited in place.
public_series <- function(framework, latest = FALSE) {
  sources <- cached("shipped tables", shipped_data(framework, latest), list(framework, latest))
  Map(function(source, name) {
    copy(cached("public series", read_series(source, name), list(source, name)))
  }, sources, names(sources))
}

shipped_data <- function(framework, latest) {
  anchovy <- read_extdata("anchovy_assessment_inputs")
  eggs <- data.table(year = anchovy$year, ssb = anchovy$depm_ssb_kt, cv = anchovy$depm_cv)
  list(
    november = data_source(extdata("survey_november.csv"), ignore = "anchovy_*st_kt"),
    recruit = extdata("survey_recruit.csv"),
    catch = rbind(shipped_catch(anchovy), if (latest) read_extdata("later_catch"), fill = TRUE),
    proportion_age1 = data.table(
      year = anchovy$year, proportion = anchovy$nov_prop_age1,
      sample_size = anchovy$nov_prop_age1_neff
    ),
    egg_production = stats::na.omit(eggs),
    bycatch = shipped_bycatch(if (framework == "omp08") "1987_2006" else "2002_2011")
  )
}

shipped_catch <- function(anchovy) {
  sardine <- read_extdata("sardine_catch")
  recent <- read_extdata("anchovy_catch")
  rbind(
    data.table(
      year = sardine$year, stock = "sardine", total = sardine$total_catch,
      directed = sardine$directed_catch
    ),
    data.table(
      year = anchovy$year, stock = "anchovy",
      total = anchovy$catch_age0_bn * anchovy$catch_wt_age0_g +
        anchovy$catch_age1_bn * anchovy$catch_wt_age1_g,
      catch_0 = anchovy$catch_age0_bn, catch_1 = anchovy$catch_age1_bn
    ),
    data.table(year = recent$year, stock = "anchovy", total = recent$anchovy_kt),
    fill = TRUE
  )
}

shipped_bycatch <- function(period) {
  wide <- read_extdata(paste0("monthly_bycatch_", period))
  months <- bycatch_months[paste0("anchovy_", bycatch_months) %in% names(wide)]
  rbindlist(lapply(months, function(month) {
    data.table(
      year = wide$year, month = month,
      anchovy = wide[[paste0("anchovy_", month)]], sardine = wide[[paste0("sardine_", month)]]
    )
  }))
}
