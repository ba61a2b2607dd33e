# What format 4 changed in spatial_factor(); see model_migration().

factor_migrations <- function() {
  list()
}
