# Fits the spatial mixture to the simulated example, prints the fit and saves a map.
library(spatlatent)

fit <- spatial_mixture(
  cbind(math, reading) ~ male + lunch + income, pupils,
  area = "district", graph = districts, seed = 1
)
print(fit)

map <- plot(fit, "probability", upper = c(math = 345, reading = 343))
ggplot2::ggsave("out/demo-map.png", map, width = 8, height = 4.5, dpi = 120, bg = "white")
cat("\nThe map is in out/demo-map.png\n")
