# What format 4 changed in spatial_mixture(); see model_migration().

mixture_migrations <- function() {
  list()
}
