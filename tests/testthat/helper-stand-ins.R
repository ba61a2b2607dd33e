# Replaces one of the package's functions until the calling test ends.
local_stand_in <- function(name, value, frame = parent.frame()) {
  original <- utils::getFromNamespace(name, "spatlatent")
  utils::assignInNamespace(name, value, "spatlatent")
  withr::defer(utils::assignInNamespace(name, original, "spatlatent"), frame)
}
