# What format 4 changed in spatial_partition(); see model_migration().

partition_migrations <- function() {
  list()
}
