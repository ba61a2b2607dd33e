square_map <- function() {
  corners <- expand.grid(x = 0:1, y = 0:1)
  squares <- Map(function(x, y) {
    sf::st_polygon(list(cbind(x + c(0, 1, 1, 0, 0), y + c(0, 0, 1, 1, 0))))
  }, c(corners$x, 5), c(corners$y, 5))
  sf::st_sf(name = c("sw", "se", "nw", "ne", "far"), geometry = sf::st_sfc(squares))
}

rectangle_ring <- function(west, south, east, north) {
  cbind(c(west, east, east, west, west), c(south, south, north, north, south))
}

rectangle <- function(...) sf::st_polygon(list(rectangle_ring(...)))

unit_cells <- function(columns, rows = columns) {
  sf::st_make_grid(sf::st_sfc(rectangle(0, 0, columns, rows)), 1)
}

# Simulated values in cells of a northern map, with degrees both as a geometry and as columns.
degree_cells <- function(width = 1) {
  cells <- sf::st_set_crs(unit_cells(4, 3) * width + c(20, 60), 4326)
  values <- withr::with_seed(1, matrix(stats::rnorm(36), 12) + stats::rnorm(12))
  sf::st_sf(data.frame(values, lon = 20 + width * 0:11 %% 4, lat = 60 + width * 0:11 %/% 4), geometry = cells)
}

# The fits in saved/degrees-3.rds, as functions of a checkpoint.
degree_examples <- function() {
  example <- function(fitter, formula, data, ...) {
    function(checkpoint) {
      suppressWarnings(suppressMessages(
        fitter(formula, data, ..., iter = 20, warmup = 10, chains = 1, seed = 1, checkpoint = checkpoint)
      ))
    }
  }
  table <- sf::st_drop_geometry(degree_cells())
  list(
    partition = example(spatial_partition, X1 ~ 1, degree_cells(), field = field_gp()),
    village = example(spatial_partition, X1 ~ 1, degree_cells(0.001), field = field_gp()),
    regions = example(spatial_partition, X1 ~ 1, degree_cells(), partition = contiguous_regions()),
    factor = example(spatial_factor, ~ X1 + X2 + X3, degree_cells(0.001), field = field_gp()),
    columns = example(spatial_factor, ~ X1 + X2 + X3, table, coords = c("lat", "lon"), field = field_gp())
  )
}
