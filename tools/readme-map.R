# Draws the map of the README's example.
library(spatlatent)

france <- sf::st_as_sf(Guerry::gfrance85)
fit <- spatial_factor(~ Wealth + Commerce + Lottery + log(Suicides), france, area = "Department", seed = 1)
map <- plot(fit, "classes", top = 0.2)
ggplot2::ggsave("man/figures/readme-map.png", map, width = 7, height = 4.2, dpi = 100, bg = "white")
