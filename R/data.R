#' Simulated test scores, and their map
#'
#' Simulated pupils in an invented region of hexagonal districts. The map has a detached piece and
#' an island, and one district has no pupils. The scores come from a two-component
#' [spatial_mixture()] with intrinsic fields; `tools/make-example-data.R` in the source repository
#' holds its parameters.
#'
#' @format `pupils` is a data frame of 3,000 rows:
#' \describe{
#'   \item{district}{the id of the pupil's district.}
#'   \item{male, lunch}{1 for a boy, and for a pupil with subsidised lunch; otherwise 0.}
#'   \item{income}{the district's median household income, in thousands.}
#'   \item{math, reading}{test scores.}
#' }
#'
#' `districts` is the [area_graph()] of the 52 districts, with their outlines.
#' @examples
#' head(pupils)
#' districts
"pupils"

#' @rdname pupils
#' @format NULL
"districts"

#' Simulated census indicators
#'
#' Simulated percentages for the invented [districts], from a one-factor [spatial_factor()] model;
#' `tools/make-example-data.R` in the source repository holds its parameters. One district has no
#' indicators. The variances were simulated to fall as 1 / `households`, so that column suits `size`.
#' Those of a real census seldom fall with its areas' populations in that way.
#'
#' @format A data frame of 52 rows:
#' \describe{
#'   \item{district}{the district's id.}
#'   \item{households}{the number of households sampled.}
#'   \item{x, y}{the coordinates of its centre.}
#'   \item{crowded, unemployed, no_car, renting}{indicators of deprivation, as percentages.}
#' }
#' @examples
#' head(census)
"census"

#' Simulated schools
#'
#' Simulated schools in an invented city of five neighbourhoods, from a [spatial_partition()] model;
#' `tools/make-example-data.R` in the source repository holds its parameters.
#'
#' @format A data frame of 200 rows:
#' \describe{
#'   \item{x, y}{the school's coordinates, in kilometres.}
#'   \item{score}{its pupils' mean test score.}
#'   \item{education}{their parents' mean years of education.}
#'   \item{neighbourhood}{the cluster that it was simulated in.}
#' }
#' @examples
#' head(schools)
"schools"

#' Simulated households
#'
#' A simulated survey of assets in the invented [districts], with items like those of McParland et
#' al. (2014). It comes from a [factor_mixture()] of three components and one factor, with a field in
#' the weights; `tools/household-survey.R` in the source repository holds its parameters.
#'
#' @format A data frame of 2,000 rows:
#' * `district`: the id of the household's district.
#' * 22 binary items, from `unfinished` to `pigs`.
#' * The ordinal items `bedrooms`, `toilet_place` and `toilet_type`.
#' * The nominal items `roof`, `lighting` and `cooking`.
#' * `stratum`: the component that it was simulated in. Leave it out of a fit.
#' @examples
#' str(households)
"households"
