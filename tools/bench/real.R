# Default calls on real data. docs/performance.md says where each data set comes from.
source("tools/bench/measure.R")
source("tools/published-data.R")

# A call is given up after this many times the rival's, so that the benchmark always ends.
most_rival_times <- as.numeric(Sys.getenv("SPATLATENT_PATIENCE", 20))

# All the calls take an hour, so a few may be named, with spaces between them.
chosen_calls <- scan(text = Sys.getenv("SPATLATENT_CALLS"), what = "", quiet = TRUE)

# The Census Bureau's adjacency of the given counties.
county_graph <- function(ids) {
  pairs <- utils::read.delim(data_file("county_adjacency2023.txt"), sep = "|", colClasses = "character")
  ends <- stats::setNames(pairs[c("County.GEOID", "Neighbor.GEOID")], c("from", "to"))
  # A county's link to itself is ignored, but names it even if the file does not.
  ends <- unique(rbind(data.frame(from = ids, to = ids), ends[ends$from %in% ids & ends$to %in% ids, ]))
  suppressMessages(spatlatent::area_graph(ends))
}

by_county <- function(fitter, formula, svi, ...) {
  svi$county <- formatC(svi$FIPS, width = 5, flag = "0")
  list(fitter, formula, svi, area = "county", graph = county_graph(svi$county), ...)
}

vulnerability_index <- function(svi, factors) {
  indicators <- names(svi)[startsWith(names(svi), "EP_")]
  by_county("spatial_factor", stats::reformulate(indicators), svi, factors = factors)
}

with_margins <- function(svi) {
  indicators <- utils::head(names(svi)[startsWith(names(svi), "EP_")], 5)
  margins <- stats::setNames(sub("EP_", "MP_", indicators), indicators)
  by_county("spatial_factor", stats::reformulate(indicators), svi, moe = margins)
}

ward_totals <- c(
  unemployed = "active", no_car = "households_car", crowded = "households_rooms",
  renting = "households_tenure"
)

chemistry_call <- function(pupils, ...) {
  list(
    "spatial_mixture", cbind(score, gcsescore) ~ gender + age, pupils, "lea", field = spatlatent::field_iid(),
    groups = "school", ...
  )
}

disease_map <- function(..., field = spatlatent::field_bym2()) {
  list("spatial_mixture", ..., field = field)
}

survey_call <- function(items, ...) {
  list("factor_mixture", ~., items, ...)
}

punjab_items <- function(punjab, pattern) {
  items <- punjab[grepl(pattern, names(punjab))]
  items[] <- lapply(items, function(item) droplevels(factor(item), exclude = c("Missing", NA)))
  items
}

byar_items <- function(byar) {
  byar$Electrocardiogram.code <- factor(byar$Electrocardiogram.code)
  byar$Size.of.primary.tumour <- sqrt(byar$Size.of.primary.tumour)
  byar$Serum.prostatic.acid.phosphatase <- log(byar$Serum.prostatic.acid.phosphatase)
  byar[1:12]
}

# Each is named for its data, before any underscore, and turns them into the arguments of time_fit().
real_calls <- list(
  svi = function(svi) vulnerability_index(svi, 1),
  svi_four = function(svi) vulnerability_index(svi, 4),
  svi_margins = with_margins,
  wards = function(wards) {
    list("spatial_factor", ~., wards, "ward", field = NULL, totals = ward_totals)
  },
  glasgow_years = function(glasgow) {
    list(
      "spatial_factor", ~ observed + log(jsa) + log(price) + pm10, glasgow$years, "IZ", glasgow$map,
      exposures = c(observed = "expected"), time = "year"
    )
  },
  svi_mixture = function(svi) by_county("spatial_mixture", cbind(EP_POV150, EP_UNINSUR) ~ log(E_TOTPOP), svi),
  glasgow = function(glasgow) {
    list("spatial_mixture", cbind(log(price), log(crime)) ~ rooms + type, glasgow$prices, "IZ", glasgow$map)
  },
  elect80_partition = function(counties) {
    list("spatial_partition", log(pc_income) ~ pc_college, as.data.frame(counties), c("long", "lat"))
  },
  Chem97 = chemistry_call,
  Chem97_limits = function(pupils) chemistry_call(pupils, limits = list(score = c(0, 10))),
  star = function(pupils) {
    list(
      "spatial_mixture", cbind(math, read) ~ ses + cltype, pupils[pupils$gr == "3", ], "sch",
      field = spatlatent::field_iid()
    )
  },
  glasgow_regions = function(glasgow) {
    list(
      "spatial_partition", log(price) ~ rooms + type, glasgow$prices, area = "IZ",
      partition = spatlatent::contiguous_regions(graph = glasgow$map)
    )
  },
  elect80_regions = function(counties) {
    list(
      "spatial_partition", log(pc_income) ~ pc_college, as.data.frame(counties), c("long", "lat"),
      spatlatent::contiguous_regions()
    )
  },
  SIMCE = function(schools) {
    list(
      "spatial_partition", cbind(SIMCE11, SIMCE10) ~ 1, utils::head(schools, 600),
      c("coords.x1", "coords.x2"), field = spatlatent::field_gp()
    )
  },
  lip = function(districts) {
    disease_map(cases ~ AFF + offset(log(expected)), districts, family = "poisson")
  },
  georgia = function(counties) disease_map(deaths.male ~ ICE, counties, exposures = "pop.at.risk.male"),
  loaloa = function(villages) {
    disease_map(
      NO_INF ~ ELEVATION + MAX9901, villages, totals = "NO_EXAM", coords = c("LONGITUDE", "LATITUDE"),
      field = spatlatent::field_gp()
    )
  },
  simd_income = function(zones) {
    zones <- zones[zones$year == 2020, ]
    disease_map(income ~ 1, zones, "dz", published_data("simd_map"), totals = "pop")
  },
  punjab_assets = function(punjab) survey_call(punjab_items(punjab, "^HC(8[A-O]|9[A-I]|1[135])$")),
  punjab_all = function(punjab) {
    survey_call(punjab_items(punjab, "^(HC(8[A-O]|9[A-I]|1[135]|[3-6])|WS[18])$"))
  },
  punjab_districts = function(punjab) {
    survey_call(
      cbind(punjab_items(punjab, "^HC(8[A-O]|9[A-I]|1[135])$"), punjab[c("HH1", "HH6", "HH7", "hhweight")]),
      components = 1, trait = ~HH6, area = "HH7", trait_field = spatlatent::field_iid(), weights = "hhweight",
      psu = "HH1"
    )
  },
  fims = function(pupils) {
    items <- data.frame(lapply(pupils[startsWith(names(pupils), "M1")], as.logical))
    survey_call(cbind(items, pupils[c("country", "SEX")]), components = 1, trait = ~ factor(country) + SEX)
  },
  benin = function(benin) survey_call(benin[startsWith(names(benin), "d_")], components = 2),
  gss82 = function(answers) survey_call(answers, components = 3, factors = 0),
  election = function(voters) survey_call(voters[1:12], components = 3, factors = 0),
  election_traits = function(voters) {
    survey_call(data.frame(lapply(voters[1:12], ordered)), components = 1, factors = 3)
  },
  bfi = function(people) survey_call(data.frame(lapply(people[1:25], ordered)), components = 1, factors = 5),
  byar = function(byar) survey_call(byar_items(byar), components = 2)
)

# 15,000 iterations of a factor analysis of 3,107 simulated rows, which shows the machine's speed.
rival_seconds <- function() {
  set.seed(1)
  rows <- stats::rnorm(3107) + matrix(stats::rnorm(4 * 3107), ncol = 4)
  loadNamespace("MCMCpack")
  seconds_of(MCMCpack::MCMCfactanal(rows, factors = 1, burnin = 0, mcmc = 15000))
}

time_real_call <- function(name, rival) {
  data <- published_data(sub("_.*", "", name))
  if (is.null(data)) return(NULL)
  settings <- list(seed = 1, heap = NULL, timeout = most_rival_times * rival, with_glance = TRUE)
  ours <- tryCatch(
    do.call(time_fit, c(real_calls[[name]](data), settings), quote = TRUE),
    callr_timeout_error = function(error) message(name, ": given up after ", round(settings$timeout), " s.")
  )
  if (!is.null(ours)) data.frame(name, ours, rival_seconds = rival, time_ratio = ours$seconds / rival)
}

bench_real <- function() {
  stopifnot(all(chosen_calls %in% names(real_calls)))
  rival <- rival_seconds()
  for_each(if (length(chosen_calls) > 0) chosen_calls else names(real_calls), function(name) {
    timed <- time_real_call(name, rival)
    if (!is.null(timed)) message(name, ": ", round(timed$seconds), " s.")
    timed
  })
}

list(real = bench_real)
