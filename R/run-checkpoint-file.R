# A checkpoint's bytes, written and read so that a cut or damaged file is never trusted.

# Writes an RDS file beside the target and renames it. Returns what went wrong, if anything did.
write_checkpoint <- function(contents, path) {
  partial <- paste0(path, ".partial")
  on.exit(unlink(partial))
  bytes <- serialize(contents, NULL)
  tryCatch(error = conditionMessage, warning = conditionMessage, {
    write_gzip(bytes, partial)
    # R does not notice a disk that fills as the file is closed.
    if (!has_gzip_length(partial, length(bytes))) stop("it was cut short")
    if (!file.rename(partial, path)) stop("it could not be replaced")
  })
}

write_gzip <- function(bytes, path) {
  connection <- gzfile(path, "wb", compression = 1)
  on.exit(close(connection))
  writeBin(bytes, connection)
}

# A whole gzip file ends with the length of its contents, modulo 2^32.
has_gzip_length <- function(path, length) {
  if (!isTRUE(file.size(path) >= 4)) return(FALSE)
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, -4, "end")
  sum(as.integer(readBin(connection, "raw", 4)) * 256^(0:3)) == length %% 2^32
}

# readRDS() can stop short of the checksum, and would then act on damaged bytes.
read_verified <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  length <- 0
  while (length(chunk <- readBin(connection, "raw", 1e7)) > 0) length <- length + length(chunk)
  if (has_gzip_length(path, length)) readRDS(path)
}
